import { DateTime } from "luxon";
import { MINUTE } from "../platform/clock.js";
import { dayStamp } from "../platform/i18n/dates.js";

export const CHART_DAYS = 30;

/** Midnight falls on a quarter of an hour in every time zone. */
export const QUARTER_HOUR = 15 * MINUTE;

export const localTime = (moment: Date | number, { timeZone }: { timeZone: string }): DateTime =>
  DateTime.fromMillis(+moment, { zone: timeZone });

/** The weblog's day at that moment, as Postgres takes a date. */
export const dayOf = (moment: Date | number, weblog: { timeZone: string }): string =>
  dayStamp(new Date(moment), weblog.timeZone).replace(/(\d\d)(\d\d)$/, "-$1-$2");
