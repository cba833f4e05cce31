import { announceChange } from "../platform/cache/changes.js";
import { Freshness, type Scope } from "../platform/cache/freshness.js";
import { literalPattern, lockUntilCommit, prepared, sql } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import type { Parts } from "../platform/parts.js";
import { isReferrerSpam } from "../spam/check-spam.js";
import { cachedWeblog } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { dayOf } from "./days.js";
import { queueLinkbacks, type NewReferrer } from "./linkbacks.js";
import { tidyReferrer } from "./referrer-url.js";
import type { WeblogCount } from "./tally.js";

export const MOST_REFERRERS_KEPT = 2000;
const NEWEST_KEPT = 500;

export const HOT_WEBLOGS: Scope = "hits:site";
export const referrerScope = (weblog: { id: number }): Scope => `referrers:${weblog.id}`;

/** Batches and resets take turns, so that no two wait for each other's rows. */
export const lockHits = (tx: Parts): Promise<void> => lockUntilCommit(tx.db, "hits");

interface Row {
  weblog_id: number;
  entry_id: number | undefined;
  day: string;
  hits: number;
  url?: string;
}

interface Referrer {
  url: string | undefined;
  isSpam: boolean;
}

async function judge(parts: Parts, weblog: Weblog, header: string): Promise<Referrer> {
  const url = tidyReferrer(header);
  // A weblog's referrers can be shown to its readers, and an address gives away an entry's title.
  const handle = url && parts.urls.parse(url)?.handle;
  const from = handle && (await cachedWeblog({ parts, freshness: new Freshness() }, handle));
  if (from && from.visibility !== "public") return { url: undefined, isSpam: false };
  return { url, isSpam: url !== undefined && (await isReferrerSpam(parts, weblog, url)) };
}

async function rowsOf(parts: Parts, weblog: Weblog, { pages }: WeblogCount): Promise<Row[]> {
  const rows: Row[] = [];
  // One referrer often leads to many pages.
  const judged = new Map<string, Referrer>();
  for (const { entryId, time, hits, referrers } of pages.values()) {
    const page = { weblog_id: weblog.id, entry_id: entryId, day: dayOf(time, weblog), hits };
    for (const [header, count] of referrers) {
      const referrer = judged.get(header) ?? (await judge(parts, weblog, header));
      judged.set(header, referrer);
      if (referrer.isSpam) page.hits -= count;
      else if (referrer.url) rows.push({ ...page, url: referrer.url, hits: count });
    }
    if (page.hits > 0) rows.push(page);
  }
  return rows;
}

// An entry may have been deleted since it was read; its hits then count for the weblog alone.
const BATCH = `select b.weblog_id, e.id as entry_id, b.day, b.hits, b.url
  from json_to_recordset($1) b (weblog_id integer, entry_id integer, day date, hits bigint, url text)
  join weblogs w on w.id = b.weblog_id left join entries e on e.id = b.entry_id`;

/** Adds a tally to the tables, in a few statements however many weblogs it covers. */
export async function writeHits(parts: Parts, counts: Map<number, WeblogCount>): Promise<void> {
  const weblogs = await parts.db<Weblog>("weblogs").whereRaw("id = any(?)", [[...counts.keys()]]);
  const rows: Row[] = [];
  for (const weblog of weblogs) {
    const count = counts.get(weblog.id);
    if (count) rows.push(...(await rowsOf(parts, weblog, count)));
  }
  const referrers = rows.filter(({ url }) => url);
  const pages = rows.filter(({ url }) => !url);
  await inTransaction(parts, async (tx) => {
    await lockHits(tx);
    await addHits(tx, pages);
    await announceChange(tx, HOT_WEBLOGS);
    if (referrers.length === 0) return;
    const added = await addReferrers(tx, referrers);
    await prune(tx, [...new Set(added.map(({ weblogId }) => weblogId))]);
    await queueLinkbacks(tx, added);
    const scopes = [...new Set(referrers.map(({ weblog_id }) => referrerScope({ id: weblog_id })))];
    await announceChange(tx, ...scopes);
  });
}

/** Other weblogs forget which of this one's pages led readers to them. */
export async function forgetReferrersFrom(tx: Parts, weblog: Weblog): Promise<void> {
  await lockHits(tx);
  const rows = await sql<{ id: number }>(
    tx.db,
    `with gone as (delete from referrers where url like $1 and weblog_id <> $2 returning weblog_id)
     select distinct weblog_id as id from gone`,
    [`%${literalPattern(`${tx.urls.host}${tx.urls.weblog(weblog)}`)}/%`, weblog.id],
  );
  await announceChange(tx, ...rows.map(referrerScope));
}

async function addHits(tx: Parts, pages: Row[]): Promise<void> {
  await prepared(
    tx.db,
    `with batch as (${BATCH}),
     counted as (select weblog_id, entry_id, day, hits from batch where entry_id is not null
                 union all select weblog_id, null, day, hits from batch),
     daily as (insert into daily_hits as old (weblog_id, entry_id, day, hits)
               select weblog_id, entry_id, day, sum(hits) from counted group by 1, 2, 3
               on conflict (weblog_id, entry_id, day) do update set hits = old.hits + excluded.hits)
     insert into total_hits as old (weblog_id, entry_id, hits)
     select weblog_id, entry_id, sum(hits) from counted group by 1, 2
     on conflict (weblog_id, entry_id) do update set hits = old.hits + excluded.hits`,
    [JSON.stringify(pages)],
  );
}

/** Gives those that were not known before. */
function addReferrers(tx: Parts, referrers: Row[]): Promise<NewReferrer[]> {
  return prepared<NewReferrer>(
    tx.db,
    `with batch as (select *, max(day) over (partition by weblog_id, entry_id, url) as last_day from (${BATCH}) b),
     written as (
       insert into referrers as old (weblog_id, entry_id, url, day, total_hits, day_hits)
       select weblog_id, entry_id, url, last_day, sum(hits), sum(hits) filter (where day = last_day)
       from batch group by 1, 2, 3, 4
       on conflict (weblog_id, entry_id, url) do update set
         total_hits = old.total_hits + excluded.total_hits,
         day = greatest(old.day, excluded.day),
         day_hits = case when old.day >= excluded.day then old.day_hits else 0 end
                  + case when excluded.day >= old.day then excluded.day_hits else 0 end
       returning weblog_id, entry_id, url, xmax = 0 as is_new)
     select weblog_id, entry_id, url from written where is_new`,
    [JSON.stringify(referrers)],
  );
}

/** Keeps the busiest, and beside them the newest, so that a flood drives out neither old friends nor all newcomers. */
async function prune(tx: Parts, weblogIds: number[]): Promise<void> {
  await prepared(
    tx.db,
    `delete from referrers where id = any(array(
       select dropped.id from unnest($1::integer[]) w (id), lateral (
         select id from (select id, day, day_hits from referrers where weblog_id = w.id
                         order by total_hits desc, id offset ${MOST_REFERRERS_KEPT - NEWEST_KEPT}) rest
         order by day desc, day_hits desc, id desc offset ${NEWEST_KEPT}) dropped))`,
    [weblogIds],
  );
}
