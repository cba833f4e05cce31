import { isPublicSql } from "../entries/entry.js";
import type { Parts } from "../platform/parts.js";
import { KB } from "../platform/validation.js";
import type { Catch } from "../spam/check-spam.js";
import { IS_IN_USE } from "../weblogs/readers.js";

export const LARGEST_COMMENT = 64 * KB;
export const COMMENTS_A_PAGE = 100;

export const commentStatuses = ["approved", "pending", "spam"] as const;
export type CommentStatus = (typeof commentStatuses)[number];
export type CommentKind = "comment" | "trackback" | "pingback" | "webmention" | "linkback";

export interface Comment {
  id: number;
  revision: number;
  weblogId: number;
  entryId: number;
  parentId: number | null;
  key: string;
  /** Its id in feeds is of the first release's kind, by which subscribers know it. */
  hasEarlyId: boolean;
  place: string;
  kind: CommentKind;
  status: CommentStatus;
  caughtBy: Catch | null;
  /** Set only where a member confirmed the comment in the editor. */
  memberId: number | null;
  /** The account of any other writer who was logged in. */
  readerId?: number | null;
  name: string;
  email: string;
  url: string;
  title: string;
  /** As typed. */
  content: string;
  isHtml: boolean;
  contentHtml: string;
  mailReplies: boolean;
  announced: boolean;
  postedAt: Date;
}

/** SQL for the comments, as `c` with their entries as `e` and weblogs as `w`, that only approval keeps from readers. */
export const isWaitingSql = (now: string): string =>
  `c.status = 'pending' and ${isPublicSql(now)} and ${IS_IN_USE}`;

/** Where a comment shows. An entry with more than one page of them is asked for the page that holds it. */
export function commentUrl(
  { urls }: Parts,
  weblog: { handle: string },
  entry: { anchor: string; commentCount: number },
  id: number,
): string {
  const comment = entry.commentCount >= COMMENTS_A_PAGE ? id : undefined;
  return `${urls.entry(weblog, entry.anchor, { comment })}#comment-${id}`;
}
