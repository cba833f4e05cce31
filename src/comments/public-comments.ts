import { isPublicSql } from "../entries/entry.js";
import { nowForReaders, type Reading } from "../entries/public-entries.js";
import type { Scope } from "../platform/cache/freshness.js";
import { onlyRow, prepared } from "../platform/database/sql.js";
import { excerpt } from "../platform/html/plain-text.js";
import type { Parts } from "../platform/parts.js";
import { KB, MB } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { COMMENTS_A_PAGE, type Comment } from "./comment.js";
import type { CommentedEntry } from "./openness.js";

/** A comment as readers get it, which is without its writer's address. */
export interface PublicComment extends Pick<
  Comment,
  "id" | "key" | "parentId" | "kind" | "name" | "url" | "title" | "postedAt"
> {
  isMember: boolean;
  contentHtml: string;
}

interface ThreadedComment extends PublicComment {
  parentName: string | null;
  /** Stands in for a long text on a page that is already full. */
  excerpt: string | undefined;
}

export interface CommentPage {
  number: number;
  comments: ThreadedComment[];
}

const COLUMNS =
  "c.id, c.key, c.parent_id, c.kind, c.name, c.url, c.title, c.posted_at, c.member_id is not null as is_member";

export const lastPageOf = ({ commentCount }: CommentedEntry): number =>
  Math.ceil(commentCount / COMMENTS_A_PAGE);

/** One page of an entry's comments, in threads: the one that holds the comment `focusId`, or else page `number`. */
export async function pageOfComments(
  parts: Parts,
  entry: CommentedEntry,
  wanted: { number: number; focusId: number },
): Promise<CommentPage> {
  const number = (wanted.focusId && (await pageHolding(parts, entry, wanted.focusId))) || wanted.number;
  // A hundred comments of the largest size would be more than a page may cost, and anyone can write them.
  const rows = await prepared<ThreadedComment & { isCut: boolean }>(
    parts.db,
    `select ${COLUMNS}, c.is_cut, parent.name as parent_name,
       case when c.is_cut then left(c.content_html, ${2 * KB}) else c.content_html end as content_html
     from (select *, id <> $3 and octet_length(content_html) > ${2 * KB}
                     and sum(octet_length(content_html)) over (order by place) > ${MB / 2} as is_cut
           from (select id from comments where entry_id = $1 and status = 'approved'
                 order by place offset $2 limit ${COMMENTS_A_PAGE}) page join comments using (id)) c
     left join comments parent on parent.id = c.parent_id and parent.status = 'approved'
     order by c.place`,
    [entry.id, (number - 1) * COMMENTS_A_PAGE, wanted.focusId],
  );
  const comments = rows.map(({ isCut, ...comment }) =>
    isCut ? { ...comment, contentHtml: "", excerpt: excerpt(comment.contentHtml, 300) || "…" } : comment,
  );
  return { number, comments };
}

async function pageHolding(parts: Parts, entry: CommentedEntry, id: number): Promise<number> {
  const { position } = onlyRow(
    await prepared<{ position: number }>(
      parts.db,
      `select count(*) as position from comments where entry_id = $1 and status = 'approved'
         and place <= (select place from comments where entry_id = $1 and id = $2 and status = 'approved')`,
      [entry.id, id],
    ),
  );
  return Math.ceil(position / COMMENTS_A_PAGE);
}

export interface RecentComment extends PublicComment {
  hasEarlyId: boolean;
  entryUuid: string;
  entryTitle: string;
  anchor: string;
  commentCount: number;
}

export const commentsScope = (weblog: { id: number }): Scope => `comments:${weblog.id}`;

/** The newest comments on a weblog's public entries, or on one of them. */
export async function recentComments(
  reading: Reading,
  weblog: Weblog,
  limit: number,
  entry?: CommentedEntry,
): Promise<RecentComment[]> {
  reading.freshness.dependsOn(commentsScope(weblog));
  return prepared<RecentComment>(
    reading.parts.db,
    `select ${COLUMNS}, c.content_html, c.has_early_id,
       e.uuid as entry_uuid, e.title as entry_title, e.anchor, e.comment_count
     from comments c join entries e on e.id = c.entry_id
     where c.weblog_id = $1 and c.status = 'approved' and ${isPublicSql("$2")} ${entry ? "and c.entry_id = $4" : ""}
     order by c.posted_at desc, c.id desc limit $3`,
    [weblog.id, await nowForReaders(reading, weblog), limit, ...(entry ? [entry.id] : [])],
  );
}
