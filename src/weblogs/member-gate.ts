import { isWriterOf, may, requirePermission, type Permission } from "../platform/actor.js";
import { notFound, refuse } from "../platform/errors.js";
import { loggedIn, type Gate, type UserVisit } from "../platform/http/gates.js";
import { mayWorkIn } from "./readers.js";
import { findWeblog, type Weblog } from "./weblog.js";

export type WeblogVisit = UserVisit & { weblog: Weblog };

/** The route of a page in a weblog's editor, to go with `urls.editor`. */
export const editorPath = (page: string): string => `/editor/weblogs/:handle/${page}`;

/** Admits members who have this permission. To anyone else the weblog's editor does not exist. */
export const member = (permission: Permission): Gate<WeblogVisit> => ({
  needs: permission,
  async admit(arrived) {
    const visit = loggedIn.admit(arrived);
    const weblog = await findWeblog(visit.parts, visit.param("handle"));
    if (!weblog || !(isWriterOf(visit.actor, weblog) || may(visit.actor, weblog, permission)))
      throw notFound();
    if (!mayWorkIn(visit.actor, weblog)) throw refuse("forbidden", "weblogs.disabled");
    requirePermission(visit.actor, weblog, permission);
    return { ...visit, weblog };
  },
});
