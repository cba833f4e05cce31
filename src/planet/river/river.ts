import type { Cursor } from "../../entries/cursor.js";
import { ACROSS_WEBLOGS, isPublicSql } from "../../entries/entry.js";
import { nowForReaders, type Reading } from "../../entries/public-entries.js";
import { withoutHeadingIds } from "../../formatting/fragment-links.js";
import { relinkHtml } from "../../formatting/relink.js";
import { sql } from "../../platform/database/sql.js";
import { absoluteLinks } from "../../platform/html/links.js";
import { escapeHtml } from "../../platform/html/escape.js";
import { excerpt } from "../../platform/html/plain-text.js";
import { directionOf } from "../../platform/i18n/letters.js";
import type { Parts } from "../../platform/parts.js";
import type { Enclosure } from "../../platform/syndication/feed.js";
import { KB } from "../../platform/validation.js";
import { IS_LISTED } from "../../weblogs/readers.js";
import type { Group } from "../groups/group.js";
import { isShownIn, SOURCE_NAME, WITH_WEBLOG } from "../subscriptions/subscription.js";

// A longer text is shown as an excerpt, so that one item cannot make a page or a feed huge.
const LONGEST_TEXT = 200 * KB;
const EXCERPT_LENGTH = 1000;

/** An outside item or an entry of this site. */
export interface RiverItem extends Cursor {
  uuid: string;
  url: string | null;
  title: string;
  author: string;
  html: string;
  /** Whether there is more at `url`. */
  isExcerpt: boolean;
  rightToLeft: boolean;
  categories: string[];
  enclosure: Enclosure | null;
  updatedAt: Date;
  sourceName: string;
  sourceUrl: string;
  sourceFeedUrl: string;
}

type Row = RiverItem & { handle: string | null; locale: string | null; anchor: string; isCut: boolean };

export interface RiverFilter {
  group: Group | undefined;
  limit: number;
  /** An entry's summary in place of its text, where it has one. */
  summaries?: boolean;
  before?: Cursor | undefined;
  after?: Cursor | undefined;
}

/** Newest first. Each of the two tables gives its best rows by index, and those are merged. */
export async function listRiver(reading: Reading, filter: RiverFilter): Promise<RiverItem[]> {
  const { group, after, summaries = false } = filter;
  const cursor = filter.before ?? after;
  const [direction, beyond] = after ? ["asc", ">"] : ["desc", "<"];
  // Outside items take the even places among ids, and entries the odd.
  const nearest = (row: string, parity: number): string =>
    `${cursor ? `and ${row}.published_at ${beyond}= $4 and (${row}.published_at, ${row}.id * 2::bigint + ${parity}) ${beyond} ($4, $5)` : ""}
     order by ${row}.published_at ${direction}, ${row}.id ${direction} limit $2`;
  const rows = await sql<Row>(
    reading.parts.db,
    `select r.id, r.uuid, r.url, r.anchor, r.title, r.author, r.is_excerpt, r.right_to_left, r.categories, r.enclosure,
       r.published_at, r.updated_at, octet_length(r.html) > ${LONGEST_TEXT} as is_cut,
       case when octet_length(r.html) > ${LONGEST_TEXT} then left(r.html, ${LONGEST_TEXT / 4}) else r.html end as html,
       w.handle, w.locale, ${SOURCE_NAME} as source_name, s.site_url as source_url, s.feed_url as source_feed_url
     from ((select i.id * 2::bigint as id, i.subscription_id, i.uuid, i.url, null as anchor, i.title, i.author, i.html,
              false as is_excerpt, false as right_to_left, i.categories, i.enclosure, i.published_at, i.updated_at
            from planet_items i join planet_subscriptions s on s.id = i.subscription_id
            where ${isShownIn(group)} ${nearest("i", 0)})
           union all
           (select e.id * 2::bigint + 1, s.id, e.uuid, null, e.anchor, e.title,
              coalesce((select full_name from users where id = e.author_id), e.byline),
              case when e.summary_html <> '' and ($3 or e.text_html = '') then e.summary_html else e.text_html end,
              $3 and e.summary_html <> '' and e.text_html <> '', e.right_to_left,
              to_jsonb(array(select name from categories where id = e.category_id) || e.tags),
              e.enclosure, e.published_at, greatest(e.updated_at, e.published_at)
            from entries e join planet_subscriptions s using (weblog_id) join weblogs w on w.id = e.weblog_id
            where ${isPublicSql("$1")} and ${ACROSS_WEBLOGS} and e.kind = 'post'
              and ${IS_LISTED} and ${isShownIn(group)} ${nearest("e", 1)})
           order by published_at ${direction}, id ${direction} limit $2) r
     join planet_subscriptions s on s.id = r.subscription_id ${WITH_WEBLOG}
     order by r.published_at desc, r.id desc`,
    [
      await nowForReaders(reading),
      filter.limit,
      summaries,
      ...(cursor ? [cursor.publishedAt, cursor.id] : []),
    ],
  );
  return rows.map((row) => riverItem(reading.parts, row));
}

function riverItem({ urls }: Parts, { handle, locale, anchor, isCut, ...row }: Row): RiverItem {
  const item = isCut
    ? { ...row, html: `<p>${escapeHtml(excerpt(row.html, EXCERPT_LENGTH))}</p>`, isExcerpt: true }
    : row;
  if (!handle) return item;
  const url = urls.absolute(urls.entry({ handle }, anchor));
  const { enclosure } = item;
  return {
    ...item,
    url,
    rightToLeft: directionOf(item, locale ?? "") === "rtl",
    html: absoluteLinks(relinkHtml(urls, withoutHeadingIds(item.html)), url),
    enclosure: enclosure && {
      ...enclosure,
      url: URL.parse(urls.present(enclosure.url), url)?.href ?? enclosure.url,
    },
    sourceUrl: urls.absolute(urls.weblog({ handle })),
    sourceFeedUrl: urls.absolute(urls.feed("rss", { handle })),
  };
}
