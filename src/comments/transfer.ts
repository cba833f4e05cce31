import { hash } from "node:crypto";
import { sql } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, Refusal } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { isWebUrl, storable } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import type { Comment, CommentKind, CommentStatus } from "./comment.js";
import { formatComment } from "./format-comment.js";
import {
  announceComments,
  insertComments,
  lockEntries,
  newCommentIds,
  placeOf,
  type CommentRow,
} from "./store.js";

/** A comment on its way in or out of the site. */
export interface PortableComment {
  /** Tells it from the entry's other comments, the same in every import. */
  key: string;
  hasEarlyId?: boolean | undefined;
  parentKey?: string | null | undefined;
  kind: CommentKind;
  name: string;
  email: string;
  url: string;
  /** Of the page that links here. */
  title?: string | undefined;
  /** As typed. */
  content: string;
  isHtml: boolean;
  postedAt: Date;
  status: CommentStatus;
  caughtBy?: Comment["caughtBy"] | undefined;
  /** The username of its writer, if it had the Member mark. That is only a claim, and marks nothing. */
  member?: string | null | undefined;
  /** Gives it the mark. Whoever sets this has checked that the actor may speak for that account. */
  memberId?: number | undefined;
}

type Placed = Pick<Comment, "id" | "place">;

const BATCH = 200;

const oneLine = (text: string): string => storable(text).replace(/\s+/g, " ").trim();

// An index cannot hold a long value.
const storedKey = (key: string): string => (key.length > 300 ? hash("sha256", key) : storable(key));

/** Adds those of the comments that the entry lacks, unchecked and with no mail. Gives how many that was. */
export function importComments(
  parts: Parts,
  weblog: Weblog,
  entry: { id: number },
  comments: PortableComment[],
): Promise<number> {
  if (comments.length === 0) return Promise.resolve(0);
  return inTransaction(parts, async (tx) => {
    found(await tx.db("entries").where({ weblogId: weblog.id, id: entry.id }).first("id"));
    await lockEntries(tx, [entry.id]);
    const present = await tx
      .db<Comment>("comments")
      .where({ entryId: entry.id })
      .select("key", "id", "place");
    const placed = new Map<string, Placed>(present.map((each) => [each.key, each]));
    const count = await addThreads(tx, weblog, [{ entryId: entry.id, comments, placed }]);
    if (count > 0) await announceComments(tx, weblog, entry);
    return count;
  });
}

export interface Thread {
  entryId: number;
  comments: PortableComment[];
}

/** `importComments` for entries that this transaction has added, and that it will announce. */
export async function importFirstComments(tx: Parts, weblog: Weblog, threads: Thread[]): Promise<void> {
  await addThreads(
    tx,
    weblog,
    threads.map((thread) => ({ ...thread, placed: new Map() })),
  );
}

/** `placed` has the comments that the entry holds already, by key. */
async function addThreads(
  tx: Parts,
  weblog: Weblog,
  threads: (Thread & { placed: Map<string, Placed> })[],
): Promise<number> {
  const fresh = threads.flatMap(({ entryId, comments, placed }) =>
    parentsFirst(comments.filter(({ key }) => !placed.has(storedKey(key)))).map((comment) => ({
      entryId,
      comment,
      placed,
    })),
  );
  for (let start = 0; start < fresh.length; start += BATCH) {
    const batch = fresh.slice(start, start + BATCH);
    const ids = await newCommentIds(tx, batch.length);
    const rows = batch.map(({ entryId, comment, placed }, index) => {
      const id = found(ids[index]);
      const key = storedKey(comment.key);
      const parent = comment.parentKey ? placed.get(storedKey(comment.parentKey)) : undefined;
      const place = placeOf(parent?.place, comment.postedAt, id);
      placed.set(key, { id, place });
      return {
        id,
        weblogId: weblog.id,
        entryId,
        parentId: parent?.id ?? null,
        key,
        place,
        ...columnsOf(tx, comment),
      };
    });
    await insertComments(tx, rows);
  }
  return fresh.length;
}

function columnsOf(
  parts: Parts,
  comment: PortableComment,
): Omit<CommentRow, keyof Placed | "weblogId" | "entryId" | "parentId" | "key"> {
  const url = oneLine(comment.url);
  const content = storable(comment.content);
  let html: string;
  try {
    html = formatComment(parts, content, comment.isHtml);
  } catch (error) {
    // Markup that is nested too deeply is shown as text rather than lost.
    if (!(error instanceof Refusal)) throw error;
    html = formatComment(parts, content, false);
  }
  return {
    kind: comment.kind,
    status: comment.status,
    name: oneLine(comment.name).slice(0, 500).toWellFormed(),
    email: oneLine(comment.email),
    url: isWebUrl(url) && url.length <= 2000 ? url : "",
    title: oneLine(comment.title ?? ""),
    content,
    isHtml: comment.isHtml,
    contentHtml: html,
    postedAt: comment.postedAt,
    caughtBy: comment.caughtBy ?? null,
    memberId: comment.memberId ?? null,
    mailReplies: false,
    announced: true,
    hasEarlyId: comment.hasEarlyId ?? false,
  };
}

/** Each key once, and each comment after its parent. A ring of parents is broken somewhere. */
function parentsFirst(comments: PortableComment[]): PortableComment[] {
  const waiting = new Map(comments.toReversed().map((comment) => [storedKey(comment.key), comment]));
  return comments.flatMap(({ key }) => {
    const line: PortableComment[] = [];
    let next = waiting.get(storedKey(key));
    while (next) {
      line.push(next);
      waiting.delete(storedKey(next.key));
      next = next.parentKey ? waiting.get(storedKey(next.parentKey)) : undefined;
    }
    return line.reverse();
  });
}

/** All the comments of these entries, by entry id, in a form that `importComments` takes. */
export async function exportComments(
  parts: Parts,
  weblog: Weblog,
  entryIds: number[],
): Promise<Map<number, PortableComment[]>> {
  const rows = await sql<PortableComment & { entryId: number }>(
    parts.db,
    `select c.entry_id, c.key, parent.key as parent_key, c.kind, c.name, c.email, c.url, c.title, c.content,
       c.is_html, c.posted_at, c.status, c.caught_by, c.has_early_id, u.username as member
     from comments c left join comments parent on parent.id = c.parent_id left join users u on u.id = c.member_id
     where c.weblog_id = $1 and c.entry_id = any($2) order by c.entry_id, c.place`,
    [weblog.id, entryIds],
  );
  const byEntry = new Map<number, PortableComment[]>(entryIds.map((id) => [id, []]));
  for (const { entryId, ...comment } of rows) byEntry.get(entryId)?.push(comment);
  return byEntry;
}
