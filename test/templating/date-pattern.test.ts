import { expect, test } from "vitest";
import { Budget } from "../../src/templating/budget.js";
import { formatByPattern } from "../../src/templating/date-pattern.js";

const format = (pattern, locale = "en", timeZone = "America/New_York", moment = "2006-01-05T05:08:09.040Z") =>
  formatByPattern(pattern, new Date(moment), { locale, timeZone }, new Budget());

test.for([
  ["EEEE MMMM dd, yyyy", "Thursday January 05, 2006"],
  ["MM/dd/yyyy", "01/05/2006"],
  ["EEE, MMM d, ''yy", "Thu, Jan 5, '06"],
  ["h 'o''clock' a, zzzz", "12 o'clock AM, Eastern Standard Time"],
  ["H k K h", "0 24 0 12"],
  ["yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "2006-01-05T00:08:09.040-05:00"],
  ["Z X XX z G", "-0500 -05 -0500 EST AD"],
  ["YYYY-'W'ww-u D F W", "2006-W01-4 5 1 2"],
])("%s", ([pattern, text]) => expect(format(pattern)).toBe(text));

test("names are in the weblog's language, and the clock in its zone", () => {
  expect(format("d MMMM / LLLL", "ru")).toBe("5 января / январь");
  expect(format("yyyy年 MMMM", "ja")).toBe("2006年 1月");
  expect(format("HH:mm XXX", "en", "Asia/Kolkata")).toBe("10:38 +05:30");
  expect(format("HH:mm X", "en", "UTC")).toBe("05:08 Z");
  expect(format("YYYY ww", "en", "UTC", "2027-01-01T12:00Z")).toBe("2026 53");
});

test("a wrong pattern says why", () => {
  expect(() => format("d of MMMM")).toThrow('"o" means nothing');
  expect(() => format("d 'of")).toThrow("not closed");
});
