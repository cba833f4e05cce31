import { randomUUID } from "node:crypto";
import { announceChange } from "../platform/cache/changes.js";
import { entryScope, weblogScope } from "../platform/cache/freshness.js";
import { snakeCase } from "../platform/database/connect.js";
import { onlyRow, prepared, sql } from "../platform/database/sql.js";
import { groupBy } from "../platform/lists.js";
import type { Parts } from "../platform/parts.js";
import type { Comment } from "./comment.js";
import { commentsScope } from "./public-comments.js";

const MOST_ENTRIES_NAMED = 100;
const STEP_LENGTH = 16;
const DEEPEST_THREAD = 12;
const EARLIEST_TIME = Date.parse("0000-01-01T00:00Z");

/** A comment's place: its parent's, then its own time and id. Very deep replies line up by time. */
export function placeOf(parentPlace: string | undefined, postedAt: Date, id: number): string {
  const step = (+postedAt - EARLIEST_TIME).toString(36).padStart(10, "0") + id.toString(36).padStart(6, "0");
  return (parentPlace ?? "").slice(0, STEP_LENGTH * (DEEPEST_THREAD - 1)) + step;
}

export async function newCommentIds(tx: Parts, count: number): Promise<number[]> {
  const rows = await prepared<{ id: number }>(
    tx.db,
    "select nextval('comments_id_seq') as id from generate_series(1, $1::integer)",
    [count],
  );
  return rows.map(({ id }) => id);
}

/** Whoever changes an entry's comments holds the entry first, which keeps its count true. False if none is left. */
export async function lockEntries(tx: Parts, entryIds: number[]): Promise<boolean> {
  const text = "select id from entries where id = any($1) order by id for no key update";
  return (await prepared(tx.db, text, [entryIds])).length > 0;
}

/** After a change that readers can see: counts the locked entries' comments, and outdates the pages that show them. */
export async function showChanges(tx: Parts, entryIds: number[]): Promise<void> {
  const rows = await sql<{ weblogId: number }>(
    tx.db,
    `update entries e set comment_count = (select count(*) from comments where entry_id = e.id and status = 'approved')
     where id = any($1) returning weblog_id`,
    [entryIds],
  );
  const weblogs = [...new Set(rows.map(({ weblogId }) => weblogId))].map((id) => ({ id }));
  if (entryIds.length > MOST_ENTRIES_NAMED) await announceChange(tx, ...weblogs.map(weblogScope));
  else await announceChange(tx, ...entryIds.map((id) => entryScope({ id })), ...weblogs.map(commentsScope));
}

export type NewComment = Pick<
  Comment,
  | "weblogId"
  | "entryId"
  | "kind"
  | "status"
  | "caughtBy"
  | "name"
  | "url"
  | "content"
  | "isHtml"
  | "contentHtml"
> &
  Partial<Pick<Comment, "id" | "key" | "email" | "title" | "memberId" | "readerId" | "mailReplies">>;

/** A comment without what Postgres gives it. */
export type CommentRow = Omit<Comment, "revision">;

const columns = [
  ...(["id", "weblogId", "entryId", "parentId", "key", "place", "kind", "status", "caughtBy"] as const),
  ...(["memberId", "readerId", "name", "email", "url", "title", "content", "isHtml", "contentHtml"] as const),
  ...(["mailReplies", "announced", "hasEarlyId", "postedAt"] as const),
].map((name) => [name, snakeCase(name)] as const);

const columnList = columns.map(([, column]) => column).join(", ");

/** Stores comments of entries that are locked, and adds the approved ones to their counts. */
export async function insertComments(tx: Parts, comments: CommentRow[]): Promise<void> {
  const rows = comments.map((comment) =>
    Object.fromEntries(columns.map(([name, column]) => [column, comment[name]])),
  );
  await prepared(
    tx.db,
    `insert into comments (${columnList}) select ${columnList} from json_populate_recordset(null::comments, $1)`,
    [JSON.stringify(rows)],
  );
  const approved = comments.filter(({ status }) => status === "approved");
  for (const [entryId, { length }] of groupBy(approved, (comment) => comment.entryId))
    await prepared(tx.db, "update entries set comment_count = comment_count + $2 where id = $1", [
      entryId,
      length,
    ]);
}

/** Outdates the pages that show an entry's comments. */
export const announceComments = (tx: Parts, weblog: { id: number }, entry: { id: number }): Promise<void> =>
  announceChange(tx, entryScope(entry), commentsScope(weblog));

/** Adds a comment to an entry that is locked. An `id` comes from `newCommentIds`. */
export async function addComment(
  tx: Parts,
  fields: NewComment,
  parent?: Pick<Comment, "id" | "place">,
): Promise<CommentRow> {
  const id = fields.id ?? onlyRow(await newCommentIds(tx, 1));
  const postedAt = tx.clock.now();
  const comment = {
    ...{ key: randomUUID(), email: "", title: "", memberId: null, mailReplies: false, announced: false },
    ...fields,
    ...{
      id,
      postedAt,
      hasEarlyId: false,
      parentId: parent?.id ?? null,
      place: placeOf(parent?.place, postedAt, id),
    },
  };
  await insertComments(tx, [comment]);
  if (comment.status === "approved")
    await announceComments(tx, { id: comment.weblogId }, { id: comment.entryId });
  return comment;
}
