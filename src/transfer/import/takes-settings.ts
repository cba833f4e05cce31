import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";

/** Whether our own export would replace the weblog's settings. It does until the weblog has an entry. */
export const takesSettings = async (parts: Parts, weblog: Weblog): Promise<boolean> =>
  !(await parts.db("entries").where({ weblogId: weblog.id }).first("id"));
