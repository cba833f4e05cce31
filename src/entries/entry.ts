import type { Formatted, Source } from "../formatting/to-html.js";
import type { Parts } from "../platform/parts.js";
import type { Enclosure } from "../platform/syndication/feed.js";
import type { Weblog } from "../weblogs/weblog.js";

export type EntryStatus = "draft" | "pending" | "published" | "trashed";

export interface Entry extends Source, Formatted {
  id: number;
  uuid: string;
  weblogId: number;
  categoryId: number;
  authorId: number | null;
  byline: string;
  /** A page stands alone: in the navbar, out of archives and feeds. */
  kind: "post" | "page";
  status: EntryStatus;
  anchor: string;
  anchorFixed: boolean;
  /** Plain text. */
  title: string;
  tags: string[];
  rightToLeft: boolean;
  pinned: boolean;
  allowComments: boolean;
  commentDays: number;
  commentCount: number;
  enclosure: Enclosure | null;
  version: number;
  requestKey: string | null;
  publishedAt: Date | null;
  createdAt: Date;
  updatedAt: Date;
}

// The one rule for what readers may see, as code and as SQL. Time decides, so no job has to publish anything.

export const isPublic = (entry: Pick<Entry, "status" | "publishedAt">, now: Date): boolean =>
  entry.status === "published" && entry.publishedAt !== null && entry.publishedAt <= now;

/** For entries as `e`. `now` is the placeholder of the present time, such as `$1`. */
export const isPublicSql = (now: string): string => `e.status = 'published' and e.published_at <= ${now}`;

/** Any entry of the weblog, for its members. */
export const findEntry = (parts: Parts, weblog: Weblog, id: number): Promise<Entry | undefined> =>
  parts.db<Entry>("entries").where({ weblogId: weblog.id, id }).first();
