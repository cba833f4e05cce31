import { relinkEntry } from "../formatting/relink.js";
import { entryScope, Freshness, weblogScope } from "../platform/cache/freshness.js";
import { prepared, sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { IS_LISTED } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { pageByCursor, type Cursor, type CursorPage, type CursorQuery } from "./cursor.js";
import { columnsOf, fieldsWith, type FieldWith } from "./entry-fields.js";
import { entriesScope } from "./entry-scopes.js";
import { ACROSS_WEBLOGS, isPublicSql, type Entry } from "./entry.js";
import { hasTagSql, type WantedTag } from "./tags.js";

/** An entry as readers get it: its HTML but not its source, with the names of its author, category and weblog. */
export interface PublicEntry extends Pick<Entry, FieldWith<"forReaders">> {
  publishedAt: Date;
  authorName: string;
  authorUsername: string | null;
  categoryName: string;
  categoryPath: string;
  handle: string;
  weblogName: string;
  weblogLocale: string;
  /** Set where a list's `mostBytes` left room for only the opening of its HTML. */
  isCut?: boolean;
}

export const COLUMNS_BESIDE_HTML = `${columnsOf(fieldsWith("forReaders").filter((name) => !name.endsWith("Html")))},
  coalesce(u.full_name, e.byline) as author_name, u.username as author_username,
  c.name as category_name, c.path as category_path, w.handle, w.name as weblog_name, w.locale as weblog_locale`;

/** With `PUBLIC_ENTRY_JOINS` after entries as `e`, these give a `PublicEntry`. */
const PUBLIC_ENTRY_COLUMNS = `${COLUMNS_BESIDE_HTML}, e.summary_html, e.text_html`;

export const PUBLIC_ENTRY_JOINS = `join weblogs w on w.id = e.weblog_id join categories c on c.id = e.category_id
  left join users u on u.id = e.author_id`;

export interface Reading {
  parts: Parts;
  freshness: Freshness;
}

export interface EntryFilter {
  /** Without it, those of `weblogIds`, or else all listed weblogs. */
  weblog?: Weblog | undefined;
  weblogIds?: number[];
  kind?: Entry["kind"];
  categoryIds?: number[] | undefined;
  tag?: WantedTag | undefined;
  authorId?: number | undefined;
  pinned?: true;
  from?: Date | undefined;
  until?: Date | undefined;
  before?: Cursor | undefined;
  after?: Cursor | undefined;
  limit: number;
  /** Bounds the HTML of the whole list. The longest entries are cut, so that they cost the others nothing. */
  mostBytes?: number;
}

const OPENING = 20_000;

const openingIfCut = (column: string): string =>
  `case when e.id = any($3) then left(e.${column}, ${OPENING}) else e.${column} end as ${column}`;

const LOAD_ENTRIES = `select ${COLUMNS_BESIDE_HTML}, ${openingIfCut("summary_html")}, ${openingIfCut("text_html")}
  from (select * from entries where id = any($1) offset 0) e ${PUBLIC_ENTRY_JOINS} where ${isPublicSql("$2")}`;

interface Listed {
  id: number;
  bytes: number;
}

/** The longest entries, as many as must go for the rest to fit. */
function idsToCut(listed: Listed[], mostBytes = Infinity): number[] {
  let sum = 0;
  return listed
    .toSorted((a, b) => a.bytes - b.bytes || b.id - a.id)
    .flatMap(({ id, bytes }) => ((sum += bytes) > mostBytes ? id : []));
}

/** Lists share their entries, so that after a new post only that one is read. */
async function entriesOf(
  { parts, freshness }: Reading,
  ids: number[],
  cut: number[],
): Promise<PublicEntry[]> {
  const { cache, db, urls, clock } = parts;
  const { since } = freshness;
  const isShared = (id: number): boolean => since !== undefined && !cut.includes(id);
  const found = new Map<number, PublicEntry | undefined>(
    ids.map((id) => [id, isShared(id) ? (cache.entries.peek(String(id))?.value as PublicEntry) : undefined]),
  );
  const missing = ids.filter((id) => !found.get(id));
  const rows =
    missing.length > 0 ? await prepared<PublicEntry>(db, LOAD_ENTRIES, [missing, clock.now(), cut]) : [];
  for (const row of rows) {
    const entry = relinkEntry(urls, row);
    if (cut.includes(entry.id)) entry.isCut = true;
    else if (since !== undefined) cache.entries.put(String(entry.id), entry, freshnessOf(entry, since));
    found.set(entry.id, entry);
  }
  return [...found.values()].filter((entry) => entry !== undefined);
}

/** For what is made from one entry alone. */
export function freshnessOf(entry: PublicEntry, since: number): Freshness {
  const freshness = new Freshness(since);
  freshness.dependsOn(weblogScope({ id: entry.weblogId }));
  freshness.dependsOn(entryScope(entry));
  return freshness;
}

type Side = "<" | ">";

// The first half says nothing new, but without it Postgres would begin at the present and read back to the place.
const isBeyond = (side: Side, time: string, id: string): string =>
  `e.published_at ${side}= ${time} and (e.published_at, e.id) ${side} (${time}, ${id})`;

/** Public entries, newest first. */
export async function listPublicEntries(reading: Reading, filter: EntryFilter): Promise<PublicEntry[]> {
  const { weblog, weblogIds, categoryIds, tag, authorId, from, until, before, after } = filter;
  const values: unknown[] = [];
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const beyond = (side: Side, { publishedAt, id }: Cursor): string =>
    isBeyond(side, `${bind(publishedAt)}::timestamptz`, `${bind(id)}::integer`);
  const conditions = [
    isPublicSql(bind(await nowForReaders(reading, weblog))),
    filter.kind === "page" ? "e.kind = 'page'" : "e.kind = 'post'",
    // A subquery and not a join, so that Postgres reads the newest entries and stops, whatever the number of weblogs.
    weblog
      ? `e.weblog_id = ${bind(weblog.id)}`
      : weblogIds
        ? `${ACROSS_WEBLOGS} and e.weblog_id = any(${bind(weblogIds)})`
        : `${ACROSS_WEBLOGS} and (select ${IS_LISTED} from weblogs w where w.id = e.weblog_id)`,
    categoryIds &&
      (categoryIds.length === 1
        ? `e.category_id = ${bind(categoryIds[0])}`
        : `e.category_id = any(${bind(categoryIds)})`),
    tag && `e.tags <> '{}' and ${hasTagSql(tag, bind)}`,
    authorId && `e.author_id = ${bind(authorId)}`,
    filter.pinned && "e.pinned",
    from && `e.published_at >= ${bind(from)}`,
    until && `e.published_at < ${bind(until)}`,
    before && beyond("<", before),
    after && beyond(">", after),
  ];
  const direction = after ? "asc" : "desc";
  // A plan made once, for the average category or tag, reads through the whole of a large weblog.
  const run = weblogIds || categoryIds || tag || authorId ? sql : prepared;
  // Postgres knows a text's size without reading it.
  const listed = await run<Listed>(
    reading.parts.db,
    `select e.id, octet_length(e.summary_html) + octet_length(e.text_html) as bytes from entries e
     where ${conditions.filter(Boolean).join(" and ")}
     order by e.published_at ${direction}, e.id ${direction} limit ${Math.trunc(filter.limit)}`,
    values,
  );
  const ids = (after ? listed.toReversed() : listed).map(({ id }) => id);
  const entries = await entriesOf(reading, ids, idsToCut(listed, filter.mostBytes));
  // The site's own lists show no counts.
  return weblog ? dependOnEntries(reading, entries) : entries;
}

/** A `PublicEntry` carries its count of comments, so whatever is made from it goes out of date with them. */
export function dependOnEntries<Row extends PublicEntry>({ freshness }: Reading, entries: Row[]): Row[] {
  for (const entry of entries) freshness.dependsOn(entryScope(entry));
  return entries;
}

export const pageOfEntries = (
  reading: Reading,
  filter: EntryFilter,
  query: CursorQuery,
): Promise<CursorPage<PublicEntry>> =>
  pageByCursor(query, filter.limit, (range) => listPublicEntries(reading, { ...filter, ...range }));

export type Neighbour = Pick<Entry, "title" | "anchor" | "rightToLeft"> | null;

/** A public entry or page, with the posts just before and after it. */
export async function findPublicEntry(
  reading: Reading,
  weblog: Weblog,
  anchor: string,
): Promise<(PublicEntry & { older: Neighbour; newer: Neighbour }) | undefined> {
  const neighbour = (side: Side, direction: string): string =>
    `(select json_build_object('title', e.title, 'anchor', e.anchor, 'rightToLeft', e.right_to_left) from entries e
      where e.weblog_id = $1 and e.kind = 'post' and ${isPublicSql("$3")}
        and ${isBeyond(side, "entry.published_at", "entry.id")}
      order by e.published_at ${direction}, e.id ${direction} limit 1)`;
  // `offset 0` has Postgres find the anchor first. It might otherwise read through the weblog's entries by time.
  const [entry] = await prepared<PublicEntry & { older: Neighbour; newer: Neighbour }>(
    reading.parts.db,
    `select entry.*, ${neighbour("<", "desc")} as older, ${neighbour(">", "asc")} as newer
     from (select ${PUBLIC_ENTRY_COLUMNS}
           from (select * from entries where weblog_id = $1 and anchor = $2 offset 0) e ${PUBLIC_ENTRY_JOINS}
           where ${isPublicSql("$3")}) entry`,
    [weblog.id, anchor.normalize(), await nowForReaders(reading, weblog)],
  );
  return entry && dependOnEntries(reading, [relinkEntry(reading.parts.urls, entry)])[0];
}

/**
 * The time to pass to `isPublicSql` for a weblog, or for the site. It also makes the page depend on
 * their changes, and expire when the next scheduled entry is due.
 */
export async function nowForReaders({ parts, freshness }: Reading, weblog?: Weblog): Promise<Date> {
  await parts.cache.remember(`next due ${weblog?.id ?? "site"}`, freshness, async (own) => {
    for (const scope of weblog ? [weblogScope(weblog), entriesScope(weblog)] : ["site" as const])
      own.dependsOn(scope);
    const [next] = await prepared<{ due: Date | null }>(
      parts.db,
      `select min(published_at) as due from entries e
       where status = 'published' and published_at > $1
         and ${weblog ? "weblog_id = $2 and kind in ('post', 'page')" : ACROSS_WEBLOGS}`,
      weblog ? [parts.clock.now(), weblog.id] : [parts.clock.now()],
    );
    own.expiresBy(next?.due);
    return true;
  });
  return parts.clock.now();
}
