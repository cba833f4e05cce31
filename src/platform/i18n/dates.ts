import { LRUCache } from "lru-cache";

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

/** The day on which `date` falls in `timeZone`, as `YYYYMMDD`. */
export function dayStamp(date: Date, timeZone: string): string {
  const [month, day, year = ""] = formatDate(date, "digits", { locale: "en-US", timeZone }).split("/");
  return `${year.padStart(4, "0")}${month}${day}`;
}

/** 1 for Monday to 7 for Sunday. */
export function firstDayOfWeek(locale: string): number {
  type WeekInfo = { firstDay: number };
  const info = new Intl.Locale(locale) as { weekInfo?: WeekInfo; getWeekInfo?: () => WeekInfo };
  return (info.getWeekInfo?.() ?? info.weekInfo)?.firstDay ?? 1;
}
