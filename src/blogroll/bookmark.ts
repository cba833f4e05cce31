import { z } from "zod";
import type { BookmarkLink } from "../formatting/plugins/plugin.js";
import { sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { isWebUrl, line, wholeNumber } from "../platform/validation.js";

export const MOST_BOOKMARKS = 100_000;
export const LONGEST_NAME = 200;
export const LONGEST_DESCRIPTION = 2000;
export const USUAL_PRIORITY = 100;

export interface Bookmark {
  id: number;
  /** Null at the top level. */
  folderId: number | null;
  name: string;
  description: string;
  /** Either address may be empty, but not both. */
  url: string;
  feedUrl: string;
  priority: number;
  weight: number;
}

export const BOOKMARK_COLUMNS = "id, folder_id, name, description, url, feed_url, priority, weight";
export const BOOKMARK_ORDER = "priority, lower(name), id";

/** All of a weblog's bookmarks, in the order in which they are shown. */
export const listBookmarks = (parts: Parts, weblog: { id: number }): Promise<Bookmark[]> =>
  sql(parts.db, `select ${BOOKMARK_COLUMNS} from bookmarks where weblog_id = $1 order by ${BOOKMARK_ORDER}`, [
    weblog.id,
  ]);

/** Where a bookmark leads: its page, or else its feed. */
export const linkOf = ({ url, feedUrl }: Pick<Bookmark, "url" | "feedUrl">): string => url || feedUrl;

/** What the formatter's plugins need of all of a weblog's bookmarks. The address is that of `linkOf`. */
export const listLinks = (parts: Parts, weblog: { id: number }): Promise<BookmarkLink[]> =>
  sql(
    parts.db,
    `select name, coalesce(nullif(url, ''), feed_url) as url, description from bookmarks
     where weblog_id = $1 order by ${BOOKMARK_ORDER}`,
    [weblog.id],
  );

// `example.org/blog`, but not `feed.xml`, which is a file beside some other page.
const BARE_HOST = /^(?:[\w-]+\.)+(?!(?:xml|rss|rdf|atom|json|opml|html?|php)\b)[a-z]{2,}(?::\d+)?(?:\/|$)/i;

function withWebScheme(address: string): string {
  if (BARE_HOST.test(address)) return `https://${address}`;
  return address
    .replace(/^feed:(?=https?:)/i, "")
    .replace(/^(feed|itpc|pcast):\/\//i, "http://")
    .replace(/^(https?):\/*/i, "$1://");
}

/** A web address or nothing. It takes what people paste: no scheme, a feed reader's, a lost slash, spaces. */
export const address = line(2000)
  .overwrite((text) => withWebScheme(text).replace(/\s/g, encodeURIComponent))
  .refine((text) => text === "" || (isWebUrl(text) && text.length <= 2000), { error: "invalid.url" });

const orUsual = (schema: z.ZodType<number>, usual: number): z.ZodType<number> =>
  z.preprocess((value) => (value === "" || value === undefined ? usual : value), schema);

export const priority = orUsual(wholeNumber(-1_000_000, 1_000_000), USUAL_PRIORITY);
export const weight = orUsual(wholeNumber(0, 10), 0);
