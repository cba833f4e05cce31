import { LRUCache } from "lru-cache";
import { DateTime } from "luxon";

export interface Place {
  locale: string;
  timeZone: string;
}

const styles = {
  date: { dateStyle: "medium" },
  longDate: { dateStyle: "long" },
  fullDate: { dateStyle: "full" },
  time: { timeStyle: "short" },
  dateTime: { dateStyle: "medium", timeStyle: "short" },
  month: { year: "numeric", month: "long" },
  weekday: { weekday: "long" },
  narrowWeekday: { weekday: "narrow" },
  digits: { year: "numeric", month: "2-digit", day: "2-digit" },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

export type DateStyle = keyof typeof styles;

export const isDateStyle = (name: string): name is DateStyle => Object.hasOwn(styles, name);

// Making a formatter takes a hundred times as long as using it.
const formatters = new LRUCache<string, Intl.DateTimeFormat>({ max: 300 });

/** A date as it is usually written in `place`. */
export function formatDate(date: Date, style: DateStyle, { locale, timeZone }: Place): string {
  const key = `${style} ${locale} ${timeZone}`;
  let formatter = formatters.get(key);
  if (!formatter) {
    formatter = new Intl.DateTimeFormat(locale, { ...styles[style], timeZone, calendar: "gregory" });
    formatters.set(key, formatter);
  }
  return formatter.format(date);
}

/** A page asks many times for the day of one entry. */
let lastDay = { time: NaN, timeZone: "", stamp: "" };

/** The day on which `date` falls in `timeZone`, as `YYYYMMDD`. */
export function dayStamp(date: Date, timeZone: string): string {
  if (lastDay.time !== +date || lastDay.timeZone !== timeZone) {
    const [month, day, year = ""] = formatDate(date, "digits", { locale: "en-US", timeZone }).split("/");
    lastDay = { time: +date, timeZone, stamp: `${year.padStart(4, "0")}${month}${day}` };
  }
  return lastDay.stamp;
}

const monthStarts = new LRUCache<string, number>({ max: 5000 });

/** The moment at which the month of `time` begins in `zone`. */
export function monthStart(time: number, zone: string): number {
  const key = `${dayStamp(new Date(time), zone).slice(0, -2)} ${zone}`;
  let start = monthStarts.get(key);
  if (start === undefined)
    monthStarts.set(key, (start = +DateTime.fromMillis(time, { zone }).startOf("month")));
  return start;
}

/** 1 for Monday to 7 for Sunday. */
export function firstDayOfWeek(locale: string): number {
  type WeekInfo = { firstDay: number };
  const info = new Intl.Locale(locale) as { weekInfo?: WeekInfo; getWeekInfo?: () => WeekInfo };
  return (info.getWeekInfo?.() ?? info.weekInfo)?.firstDay ?? 1;
}
