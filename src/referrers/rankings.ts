import { sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { isReferrerSpam } from "../spam/check-spam.js";
import type { Weblog } from "../weblogs/weblog.js";
import { CHART_DAYS, dayOf, localTime } from "./days.js";
import { displayUrl } from "./referrer-url.js";

/** Whose hits are meant: a whole weblog's, or one entry's. */
export interface Subject {
  weblog: Weblog;
  entryId?: number | undefined;
}

export interface Hits {
  dayHits: number;
  totalHits: number;
}

export type Period = "today" | "allTime";

export interface RankedReferrer extends Hits {
  id: number;
  url: string;
  displayUrl: string;
}

const order = (period: Period): string =>
  period === "today" ? "day_hits desc, total_hits desc" : "total_hits desc";

/** Busiest first. An address that is blacklisted since it was counted is left out. */
export async function rankReferrers(
  parts: Parts,
  { weblog, entryId }: Subject,
  period: Period,
  { offset, limit }: { offset: number; limit: number },
): Promise<RankedReferrer[]> {
  const rows = await sql<Omit<RankedReferrer, "displayUrl">>(
    parts.db,
    `select min(id) as id, url, sum(total_hits)::bigint as total_hits,
       coalesce(sum(day_hits) filter (where day = $3), 0)::bigint as day_hits
     from referrers where weblog_id = $1 and ($2::integer is null or entry_id = $2)
     group by url ${period === "today" ? "having bool_or(day = $3 and day_hits > 0)" : ""} order by ${order(period)}, url`,
    [weblog.id, entryId, dayOf(parts.clock.now(), weblog)],
  );
  const ranked: RankedReferrer[] = [];
  for (const row of rows) {
    if (!(await isReferrerSpam(parts, weblog, row.url)))
      ranked.push({ ...row, displayUrl: displayUrl(row.url) });
    if (ranked.length === offset + limit) break;
  }
  return ranked.slice(offset);
}

export function rankEntries(
  parts: Parts,
  weblog: Weblog,
  period: Period,
): Promise<(Hits & { id: number; title: string })[]> {
  return sql(
    parts.db,
    `select e.id, coalesce(nullif(e.title, ''), e.anchor) as title, day_hits, total_hits
     from (select t.entry_id, coalesce(d.hits, 0) as day_hits, t.hits as total_hits
           from total_hits t ${period === "today" ? "" : "left"} join daily_hits d
             on d.weblog_id = t.weblog_id and d.entry_id = t.entry_id and d.day = $2
           where t.weblog_id = $1 and t.entry_id is not null order by ${order(period)}, 1 limit 20) busiest
     join entries e on e.id = entry_id order by ${order(period)}, e.id`,
    [weblog.id, dayOf(parts.clock.now(), weblog)],
  );
}

export interface History extends Hits {
  /** Oldest first, ending today. */
  days: { date: Date; hits: number }[];
}

export async function hitHistory(parts: Parts, { weblog, entryId }: Subject): Promise<History> {
  const where = { weblogId: weblog.id, entryId: entryId ?? null };
  const total = (await parts.db("totalHits").where(where).first("hits")) as { hits: number } | undefined;
  const daily = (await parts
    .db("dailyHits")
    .where(where)
    .select("hits", parts.db.raw("to_char(day, 'YYYY-MM-DD') as day"))) as {
    day: string;
    hits: number;
  }[];
  const today = localTime(parts.clock.now(), weblog);
  const days = Array.from({ length: CHART_DAYS }, (_, index) => {
    const date = today.minus({ days: CHART_DAYS - 1 - index }).toJSDate();
    const wanted = dayOf(date, weblog);
    return { date, hits: daily.find(({ day }) => day === wanted)?.hits ?? 0 };
  });
  return { days, dayHits: days.at(-1)?.hits ?? 0, totalHits: total?.hits ?? 0 };
}
