import { z } from "zod";
import type { Actor } from "../platform/actor.js";
import { brokenConstraint, onlyRow } from "../platform/database/sql.js";
import { found, invalidField, type Refusal } from "../platform/errors.js";
import { withDescendants } from "../platform/lists.js";
import type { Parts } from "../platform/parts.js";
import { line, listOf, orNone, rowId, validate } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { LONGEST_DESCRIPTION, LONGEST_NAME } from "./bookmark.js";
import { changeBlogroll, checkFolderChoice } from "./change-blogroll.js";
import { type Folder } from "./folder.js";

const folderFields = z.object({
  name: line(LONGEST_NAME).min(1).normalize(),
  description: line(LONGEST_DESCRIPTION).default(""),
  parentId: orNone(rowId).default(null),
});

const selection = z.object({
  bookmarkIds: listOf(rowId).default([]),
  folderIds: listOf(rowId).default([]),
});

const ifNameTaken =
  (refusal: Refusal) =>
  (error: unknown): never => {
    throw brokenConstraint(error) === "bookmark_folders_name_taken" ? refusal : error;
  };

function checkDestination(folders: Folder[], moved: Folder[], field: string, id: number | null): void {
  checkFolderChoice(folders, field, id);
  if (moved.some((folder) => withDescendants(folders, folder).some((each) => each.id === id))) {
    throw invalidField(field, "blogroll.insideItself");
  }
}

/** Adds a folder, or with an `id` renames or moves one. Gives its id. */
export function saveFolder(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
  id?: number,
): Promise<number> {
  return changeBlogroll(parts, actor, weblog, async (tx, folders) => {
    const before = id === undefined ? [] : [found(folders.find((each) => each.id === id))];
    const fields = validate(folderFields, input);
    checkDestination(folders, before, "parentId", fields.parentId);
    const table = tx.db<Folder & { weblogId: number }>("bookmarkFolders");
    const saving =
      id === undefined
        ? table.insert({ ...fields, weblogId: weblog.id }).returning("id")
        : table.where({ weblogId: weblog.id, id }).update(fields).returning("id");
    return onlyRow(await saving.catch(ifNameTaken(invalidField("name", "blogroll.nameTaken")))).id;
  });
}

/** Moves `bookmarkIds` and `folderIds` into the folder `moveTo`, and says how many were not there before. */
export function moveSelected(parts: Parts, actor: Actor, weblog: Weblog, input: unknown): Promise<number> {
  return changeBlogroll(parts, actor, weblog, async (tx, folders) => {
    const { bookmarkIds, folderIds, moveTo } = validate(selection.extend({ moveTo: orNone(rowId) }), input);
    const moved = folders.filter(({ id }) => folderIds.includes(id));
    checkDestination(folders, moved, "moveTo", moveTo);
    const own = { weblogId: weblog.id };
    await tx
      .db("bookmarkFolders")
      .where(own)
      .whereIn("id", folderIds)
      .update({ parentId: moveTo })
      .catch(ifNameTaken(invalidField("moveTo", "blogroll.nameTaken")));
    const bookmarks = tx.db("bookmarks").where(own).whereIn("id", bookmarkIds);
    const count = await bookmarks
      .whereRaw("folder_id is distinct from ?", [moveTo])
      .update({ folderId: moveTo });
    return count + moved.filter(({ parentId }) => parentId !== moveTo).length;
  });
}

/** Deletes `bookmarkIds`, and `folderIds` with all that is in them. Says how many were named. */
export function deleteSelected(parts: Parts, actor: Actor, weblog: Weblog, input: unknown): Promise<number> {
  return changeBlogroll(parts, actor, weblog, async (tx) => {
    const { bookmarkIds, folderIds } = validate(selection, input);
    const own = { weblogId: weblog.id };
    const bookmarks = await tx.db("bookmarks").where(own).whereIn("id", bookmarkIds).delete();
    return bookmarks + (await tx.db("bookmarkFolders").where(own).whereIn("id", folderIds).delete());
  });
}
