import { queueReformat } from "../entries/reformatting/reformat.js";
import { bookmarksScope } from "../formatting/bookmark-list.js";
import { requirePermission, type Actor } from "../platform/actor.js";
import { announceChange } from "../platform/cache/changes.js";
import { weblogScope } from "../platform/cache/freshness.js";
import { lockUntilCommit, onlyRow, sql } from "../platform/database/sql.js";
import { invalidField, refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { writeInWeblog } from "../weblogs/write-in-weblog.js";
import { MOST_BOOKMARKS } from "./bookmark.js";
import { DEEPEST_FOLDER, listFolders, MOST_FOLDERS, type Folder } from "./folder.js";

/** The frame of every change: one at a time for each weblog, undone if it breaks a limit, then announced. */
export async function changeBlogroll<T>(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  change: (tx: Parts, folders: Folder[]) => Promise<T>,
): Promise<T> {
  requirePermission(actor, weblog, "organise");
  return writeInWeblog(parts, weblog, async (tx) => {
    await lockUntilCommit(tx.db, `blogroll of ${weblog.id}`);
    const result = await change(tx, await listFolders(tx, weblog));
    await checkLimits(tx, weblog);
    // In this order, so that another process has dropped its list when it hears of the job.
    await announceChange(tx, weblogScope(weblog), bookmarksScope(weblog));
    await queueReformat(tx, weblog, ["bookmarkLinker", "topicTags"]);
    return result;
  });
}

async function checkLimits(tx: Parts, weblog: Weblog): Promise<void> {
  const folders = await listFolders(tx, weblog);
  if (folders.some(({ depth }) => depth > DEEPEST_FOLDER)) {
    throw refuse("invalid", "blogroll.tooDeep", { limit: DEEPEST_FOLDER });
  }
  const counting = "select count(*) from bookmarks where weblog_id = $1";
  checkCounts(folders.length, onlyRow(await sql<{ count: number }>(tx.db, counting, [weblog.id])).count);
}

export function checkCounts(folders: number, bookmarks: number): void {
  if (folders > MOST_FOLDERS || bookmarks > MOST_BOOKMARKS) {
    throw refuse("tooLarge", "blogroll.full", { folders: MOST_FOLDERS, bookmarks: MOST_BOOKMARKS });
  }
}

/** Refuses a form's choice of folder unless it is the top level or one of `folders`. */
export function checkFolderChoice(folders: Folder[], field: string, id: number | null): void {
  if (id !== null && !folders.some((each) => each.id === id)) throw invalidField(field, "invalid.choice");
}
