import { DateTime } from "luxon";
import { invalidField } from "../platform/errors.js";

/** A moment as a form's date and time field holds it. */
export const toLocalInput = (moment: Date | null | undefined, zone: string): string =>
  moment ? DateTime.fromJSDate(moment, { zone }).toFormat("yyyy-MM-dd'T'HH:mm") : "";

/** Reads a Pub Time typed in the weblog's zone. A field left as it was shown keeps `current` to the millisecond. */
export function readPubTime(given: Date | string | null, zone: string, current: Date | null): Date | null {
  if (given === null || given === "") return null;
  if (given === toLocalInput(current, zone)) return current;
  const moment =
    typeof given === "string"
      ? DateTime.fromISO(given.replace(" ", "T"), { zone })
      : DateTime.fromJSDate(given, { zone });
  const hasDate = typeof given !== "string" || /^\d{4}-\d\d-\d\d/.test(given);
  if (!hasDate || !moment.isValid || moment.year < 1000 || moment.year > 9998) {
    throw invalidField("publishedAt", "entries.invalidTime");
  }
  return moment.toJSDate();
}
