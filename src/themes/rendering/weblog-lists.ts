import type { Knex } from "knex";
import { categoryScope } from "../../entries/categories/category.js";
import { countOverTime } from "../../entries/count-over-time.js";
import { isPublicSql } from "../../entries/entry.js";
import { nowForReaders, type Reading } from "../../entries/public-entries.js";
import { onlyRow, prepared, sql } from "../../platform/database/sql.js";
import { dayStamp, formatDate, monthStart } from "../../platform/i18n/dates.js";
import { directionOf } from "../../platform/i18n/letters.js";
import type { Dict } from "../../templating/values.js";
import type { Weblog } from "../../weblogs/weblog.js";

// The lists of a sidebar. Each is loaded at its longest, once for all of a weblog's pages.

const MOST_LINKS = 100;
const MOST_TAGS = 200;
/** A rarer tag that a recent post brings into the list is shown without its older uses. */
const MOST_TAGS_COUNTED = 5000;
const MOST_MONTHS = 600;

const PUBLIC = `e.weblog_id = $1 and ${isPublicSql("$2")}`;
const POSTS_BETWEEN = `from entries e where ${PUBLIC} and e.kind = 'post' and e.published_at >= $3 and e.published_at < $4`;

/** The ids of a category and those inside it; none for an unknown path, and nothing for the top. */
export async function categoryIdsAt(
  reading: Reading,
  weblog: Weblog,
  path: string,
): Promise<number[] | undefined> {
  const scope = await categoryScope(reading, weblog, path);
  return scope ? scope.categoryIds : [];
}

/** Titles and addresses of the newest posts, or of the standalone pages from the oldest on. */
export async function entryLinks(
  reading: Reading,
  weblog: Weblog,
  kind: "post" | "page",
  categoryPath = "",
): Promise<Dict[]> {
  const ids = await categoryIdsAt(reading, weblog, categoryPath);
  const direction = kind === "post" ? "desc" : "asc";
  // A plan made once, for the average category, reads through the whole of a large weblog.
  const rows = await (ids ? sql : prepared)<{
    title: string;
    anchor: string;
    rightToLeft: boolean;
    publishedAt: Date;
  }>(
    reading.parts.db,
    `select e.title, e.anchor, e.right_to_left, e.published_at from entries e
     where ${PUBLIC} and e.kind = '${kind}' ${ids ? "and e.category_id = any($3)" : ""}
     order by e.published_at ${direction}, e.id ${direction} limit ${MOST_LINKS}`,
    [weblog.id, await nowForReaders(reading, weblog), ...(ids ? [ids] : [])],
  );
  return rows.map(({ title, anchor, rightToLeft, publishedAt }) => ({
    title,
    direction: directionOf({ title, rightToLeft }, weblog.locale),
    url: reading.parts.urls.entry(weblog, anchor),
    pubTime: publishedAt,
  }));
}

/** The most used tags first. `weight` runs from 1 to 5, and `place` is the order of the alphabet. */
export async function tagCounts(reading: Reading, weblog: Weblog): Promise<Dict[]> {
  const now = await nowForReaders(reading, weblog);
  const counts = await countOverTime(reading, weblog, "tags", async (from, until) => {
    const rows = await prepared<{ name: string; count: number }>(
      reading.parts.db,
      `select name, count(*) from (select e.tags ${POSTS_BETWEEN}) e, unnest(e.tags) name
       group by 1 order by 2 desc, name collate "C" limit ${MOST_TAGS_COUNTED}`,
      [weblog.id, now, from, until],
    );
    return new Map(rows.map(({ name, count }) => [name, count]));
  });
  const rows = [...counts]
    .sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1))
    .slice(0, MOST_TAGS)
    .map(([name, count]) => ({ name, count }));
  const most = Math.log(Math.max(2, rows[0]?.count ?? 0));
  const alphabet = rows.map(({ name }) => name).sort(new Intl.Collator(weblog.locale).compare);
  return rows.map(({ name, count }) => ({
    name,
    count,
    url: reading.parts.urls.tag(weblog, name),
    weight: 1 + Math.round((4 * Math.log(count)) / most),
    place: alphabet.indexOf(name),
  }));
}

/** The months that have posts, newest first. */
export async function archiveMonths(reading: Reading, weblog: Weblog): Promise<Dict[]> {
  const { db, urls } = reading.parts;
  const now = await nowForReaders(reading, weblog);
  const counts = await countOverTime(reading, weblog, "months", (from, until) =>
    countByMonth(db, weblog.timeZone, [weblog.id, now, from, until]),
  );
  const months = [...counts].sort(([a], [b]) => b - a).slice(0, MOST_MONTHS);
  return months.map(([start, count]) => {
    const date = new Date(start);
    const month = dayStamp(date, weblog.timeZone).slice(0, 6);
    const year = Number(month.slice(0, 4));
    return {
      date,
      url: urls.weblogPage(weblog, month),
      count,
      year,
      title: formatDate(date, "month", weblog),
    };
  });
}

/** By the moment at which each month begins. They are cut here, as Postgres may not know the time zone. */
async function countByMonth(db: Knex, zone: string, values: unknown[]): Promise<Map<number, number>> {
  const { first, last } = onlyRow(
    await prepared<{ first: Date | null; last: Date | null }>(
      db,
      `select min(e.published_at) as first, max(e.published_at) as last ${POSTS_BETWEEN}`,
      values,
    ),
  );
  if (!first || !last) return new Map();
  const starts = [monthStart(+last, zone)];
  for (let start = starts[0] ?? 0; start > +first && starts.length < MOST_MONTHS;)
    starts.unshift((start = monthStart(start - 1, zone)));
  const rows = await prepared<{ month: number; count: number }>(
    db,
    `select width_bucket(e.published_at, $5::timestamptz[]) as month, count(*) ${POSTS_BETWEEN} group by 1`,
    [...values, starts.map((start) => new Date(start).toISOString())],
  );
  return new Map(rows.flatMap(({ month, count }) => (month > 0 ? [[starts[month - 1] ?? 0, count]] : [])));
}
