import { may } from "../platform/actor.js";
import { rehearse } from "../platform/database/rehearse.js";
import { message } from "../platform/errors.js";
import { warnFirst } from "../platform/forms/cautions.js";
import { Hook } from "../platform/hooks.js";
import type { Notice } from "../platform/http/notices.js";
import type { Parts } from "../platform/parts.js";
import type { WeblogVisit } from "./member-gate.js";
import type { Weblog } from "./weblog.js";

export interface Names {
  weblog: Weblog;
  kind: "category" | "folder";
  names: string[];
}

/** Gives the places where the weblog's templates use any of these names. */
export const namedInTemplates = new Hook<Names, Notice[]>();

/** Changes categories or bookmark folders, but asks first if a name that a template uses would lead nowhere. */
export async function keepingNames<T>(
  visit: WeblogVisit,
  { kind, deletes }: Pick<Names, "kind"> & { deletes: boolean },
  listNames: (parts: Parts, weblog: Weblog) => Promise<string[]>,
  change: (parts: Parts) => Promise<T>,
): Promise<T> {
  const { parts, actor, weblog } = visit;
  const usesOf = async (names: string[]): Promise<Notice[]> =>
    (await namedInTemplates.run(parts, { weblog, kind, names })).flat();
  const before = await listNames(parts, weblog);
  if ((await usesOf(before)).length > 0) {
    const after = await rehearse(parts, async (tx) => (await change(tx), listNames(tx, weblog)));
    const keyOf = (name: string): string => name.replace(/^\//, "").toLowerCase();
    const remaining = new Set(after.map(keyOf));
    const uses = await usesOf(before.filter((name) => !remaining.has(keyOf(name))));
    const shown = may(actor, weblog, "administer") ? uses : uses.map(({ key, values }) => ({ key, values }));
    const act = message(deletes ? "templates.uses.aboutToDelete" : "templates.uses.aboutToRename");
    warnFirst(visit, uses.length > 0 ? [...shown, act, message("templates.uses.nameGoes")] : []);
  }
  return change(parts);
}
