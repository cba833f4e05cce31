import { DateTime } from "luxon";
import { invalidField } from "../platform/errors.js";
import type { EntryInput } from "./entry-input.js";

const LOCAL_INPUT = "yyyy-MM-dd'T'HH:mm";
const LOCAL_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:[\d.]+)?$/;

/** A moment as a form's date and time field holds it. */
export const toLocalInput = (moment: Date | null | undefined, zone: string): string =>
  moment ? DateTime.fromJSDate(moment, { zone }).toFormat(LOCAL_INPUT) : "";

/** The moments at which the zone's clocks show what they show at `moment`: two, in an hour that is repeated. */
export const sameOnTheClock = (moment: Date, zone: string): DateTime[] =>
  DateTime.fromJSDate(moment, { zone })
    .getPossibleOffsets()
    .sort((a, b) => a.toMillis() - b.toMillis());

/** Whether a typed time is one that the zone's clocks skip as they go forward. */
export function isSkipped(typed: string, zone: string): boolean {
  const local = typed.replace(" ", "T");
  return LOCAL_TIME.test(local) && !local.startsWith(DateTime.fromISO(local, { zone }).toFormat(LOCAL_INPUT));
}

/**
 * Reads a Pub Time typed in the weblog's zone. A field left as it was shown keeps `current` to the millisecond.
 * A time that the clocks skip moves forward with them; one that they repeat is the first, unless the input says.
 */
export function readPubTime(
  { publishedAt: given, repeatedTime }: Pick<EntryInput, "publishedAt" | "repeatedTime">,
  zone: string,
  current: Date | null,
): Date | null {
  if (given === undefined) return current;
  if (given === null || given === "") return null;
  const occurrence = (moment: Date): Date =>
    sameOnTheClock(moment, zone)
      .at(repeatedTime === "second" ? -1 : 0)
      ?.toJSDate() ?? moment;
  if (current && given === toLocalInput(current, zone)) return repeatedTime ? occurrence(current) : current;

  const typed = typeof given === "string" ? given.replace(" ", "T") : given.toISOString();
  const moment = DateTime.fromISO(typed, { zone });
  if (!/^\d{4}-\d\d-\d\d/.test(typed) || !moment.isValid || moment.year < 1000 || moment.year > 9998) {
    throw invalidField("publishedAt", "entries.invalidTime");
  }
  return LOCAL_TIME.test(typed) ? occurrence(moment.toJSDate()) : moment.toJSDate();
}
