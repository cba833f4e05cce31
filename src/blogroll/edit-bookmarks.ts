import { z } from "zod";
import type { Actor } from "../platform/actor.js";
import { found } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { line, orNone, rowId, validate } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { address, LONGEST_DESCRIPTION, LONGEST_NAME, priority, weight, type Bookmark } from "./bookmark.js";
import { changeBlogroll, checkFolderChoice } from "./change-blogroll.js";

const bookmarkFields = z
  .object({
    name: line(LONGEST_NAME).min(1).normalize(),
    description: line(LONGEST_DESCRIPTION).default(""),
    url: address.default(""),
    feedUrl: address.default(""),
    priority,
    weight,
    folderId: orNone(rowId).default(null),
  })
  .refine(({ url, feedUrl }) => url !== "" || feedUrl !== "", { path: ["url"], error: "invalid.required" });

/** Adds a bookmark, or with an `id` replaces one. */
export function saveBookmark(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
  id?: number,
): Promise<Bookmark> {
  return changeBlogroll(parts, actor, weblog, async (tx, folders) => {
    const fields = validate(bookmarkFields, input);
    checkFolderChoice(folders, "folderId", fields.folderId);
    const bookmarks = tx.db<Bookmark & { weblogId: number }>("bookmarks");
    const [saved] = await (id === undefined
      ? bookmarks.insert({ ...fields, weblogId: weblog.id }).returning("*")
      : bookmarks.where({ weblogId: weblog.id, id }).update(fields).returning("*"));
    return found(saved);
  });
}
