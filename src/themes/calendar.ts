import { DateTime } from "luxon";
import { listCategories, withDescendants } from "../entries/categories/category.js";
import { isPublicSql } from "../entries/entry.js";
import { presentFor, type Reading } from "../entries/public-entries.js";
import { onlyRow, prepared } from "../platform/database/sql.js";
import { dayStamp, firstDayOfWeek, formatDate } from "../platform/i18n/dates.js";
import type { Dict } from "../templating/values.js";
import type { TemplatePage } from "./template-page.js";

interface Month {
  /** The start of each day that has an entry. */
  busyDays: Date[];
  earlier: Date | null;
  later: Date | null;
}

/** The month of the page as a grid of weeks, with links to the days and the nearest months that have entries. */
export function calendarData(page: TemplatePage): Dict | undefined {
  const { parts, weblog, view } = page;
  const month = view.month ?? dayStamp(parts.clock.now(), weblog.timeZone).slice(0, 6);
  return page.need(
    `calendar ${month} ${view.category?.id}`,
    (reading) => buildCalendar(reading, page, month),
    undefined,
  );
}

async function buildCalendar(reading: Reading, page: TemplatePage, month: string): Promise<Dict> {
  const { parts, weblog, view } = page;
  const start = DateTime.fromFormat(month, "yyyyMM", { zone: weblog.timeZone });
  const days = Array.from({ length: start.daysInMonth ?? 0 }, (_, index) =>
    start.plus({ days: index }).startOf("day"),
  );
  const now = DateTime.fromJSDate(parts.clock.now(), { zone: weblog.timeZone });
  reading.freshness.expiresBy(now.plus({ days: 1 }).startOf("day").toJSDate());
  const { busyDays, earlier, later } = await loadMonth(reading, page, [
    ...days,
    start.plus({ months: 1 }).startOf("day"),
  ]);

  const archive = (stamp: string): string =>
    parts.urls.weblogPage(weblog, stamp, { catname: view.category?.path });
  const monthLink = (date: Date | null): Dict | null =>
    date && {
      url: archive(dayStamp(date, weblog.timeZone).slice(0, 6)),
      title: formatDate(date, "month", weblog),
    };
  const lead = (start.weekday - firstDayOfWeek(weblog.locale) + 7) % 7;
  const cell = (day: DateTime | undefined): Dict | null =>
    day
      ? {
          number: day.day,
          date: day.toJSDate(),
          url: busyDays.some((busy) => +busy === +day) && archive(dayStamp(day.toJSDate(), weblog.timeZone)),
          today: day.hasSame(now, "day"),
        }
      : null;
  const seven = [0, 1, 2, 3, 4, 5, 6];
  return {
    ...monthLink(start.toJSDate()),
    earlier: monthLink(earlier),
    later: monthLink(later),
    weekdays: seven
      .map((index) => start.plus({ days: index - lead }).toJSDate())
      .map((date) => ({
        name: formatDate(date, "weekday", weblog),
        letter: formatDate(date, "narrowWeekday", weblog),
      })),
    weeks: Array.from({ length: Math.ceil((lead + days.length) / 7) }, (_, week) =>
      seven.map((index) => cell(days[week * 7 + index - lead])),
    ),
  };
}

// One probe of the index for each day, so the cost does not grow with the month's entries.
async function loadMonth(
  reading: Reading,
  { weblog, view }: TemplatePage,
  bounds: DateTime[],
): Promise<Month> {
  const categories =
    view.category && withDescendants(await listCategories(reading.parts, weblog), view.category);
  const posts = `select e.published_at from entries e where e.weblog_id = $1 and e.kind = 'post' and ${isPublicSql("$2")}
    and ($5::integer[] is null or e.category_id = any($5))`;
  const moments = bounds.map((bound) => bound.toJSDate());
  return onlyRow(
    await prepared<Month>(
      reading.parts.db,
      `select array(select begins from unnest($3::timestamptz[], $4::timestamptz[]) day (begins, ends),
                lateral (${posts} and e.published_at >= begins and e.published_at < ends limit 1) entry) as busy_days,
         (${posts} and e.published_at < $3[1] order by 1 desc limit 1) as earlier,
         (${posts} and e.published_at >= $4[cardinality($4)] order by 1 limit 1) as later`,
      [
        weblog.id,
        await presentFor(reading, weblog),
        moments.slice(0, -1),
        moments.slice(1),
        categories?.map(({ id }) => id),
      ],
    ),
  );
}
