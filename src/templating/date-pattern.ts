import { LRUCache } from "lru-cache";
import type { Place } from "../platform/i18n/dates.js";
import type { Budget } from "./budget.js";
import { TemplateError } from "./template-error.js";

const DAY = 86_400_000;
const LONGEST_PATTERN = 200;
/** Quoted text, or a run of one letter. */
const PIECE = /'((?:[^']|'')*)'|([a-z])\2*|'/gi;

type Options = Intl.DateTimeFormatOptions;

const formatters = new LRUCache<string, Intl.DateTimeFormat>({ max: 300 });

/** One part of a date, as the language writes it among the others that `options` asks for. */
function word(date: Date, { locale, timeZone }: Place, type: string, options: Options): string {
  const key = `${locale} ${timeZone} ${JSON.stringify(options)}`;
  let formatter = formatters.get(key);
  if (!formatter) {
    formatter = new Intl.DateTimeFormat(locale, { ...options, timeZone, calendar: "gregory" });
    formatters.set(key, formatter);
  }
  return formatter.formatToParts(date).find((part) => part.type === type)?.value ?? "";
}

/** Seconds ahead of UTC. */
function offsetAt(date: Date, timeZone: string): number {
  const text = word(date, { locale: "en-US", timeZone }, "timeZoneName", { timeZoneName: "longOffset" });
  const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d+/g)?.map(Number) ?? [];
  return (text.includes("+") ? 1 : -1) * (hours * 3600 + minutes * 60 + seconds);
}

const padded = (number: number, width: number): string => String(number).padStart(width, "0");

function dayOfYear(wall: Date): number {
  const newYear = new Date(wall).setUTCMonth(0, 1);
  return Math.round((+wall - newYear) / DAY) + 1;
}

const weekday = (wall: Date): number => wall.getUTCDay() || 7;

/** An ISO week belongs to the year of its Thursday. */
const thursday = (wall: Date): Date => new Date(+wall + (4 - weekday(wall)) * DAY);

/** Each reads a date whose UTC fields are the weblog's wall clock. */
const numbers: Record<string, (wall: Date) => number> = {
  y: (wall) => wall.getUTCFullYear(),
  Y: (wall) => thursday(wall).getUTCFullYear(),
  M: (wall) => wall.getUTCMonth() + 1,
  L: (wall) => wall.getUTCMonth() + 1,
  w: (wall) => Math.ceil(dayOfYear(thursday(wall)) / 7),
  W: (wall) => Math.ceil((wall.getUTCDate() + 7 - weekday(wall)) / 7),
  D: dayOfYear,
  d: (wall) => wall.getUTCDate(),
  F: (wall) => Math.ceil(wall.getUTCDate() / 7),
  u: weekday,
  H: (wall) => wall.getUTCHours(),
  k: (wall) => wall.getUTCHours() || 24,
  K: (wall) => wall.getUTCHours() % 12,
  h: (wall) => wall.getUTCHours() % 12 || 12,
  m: (wall) => wall.getUTCMinutes(),
  s: (wall) => wall.getUTCSeconds(),
  S: (wall) => wall.getUTCMilliseconds(),
};

function offsetText(offset: number, letter: string, count: number): string {
  if (letter === "X" && offset === 0) return "Z";
  const minutes = Math.round(Math.abs(offset) / 60);
  const hours = (offset < 0 ? "-" : "+") + padded(Math.floor(minutes / 60), 2);
  if (letter === "X" && count === 1) return hours;
  return hours + (letter === "X" && count > 2 ? ":" : "") + padded(minutes % 60, 2);
}

/** A date by a pattern of Java's `SimpleDateFormat`, such as `EEEE MMMM dd, yyyy`. */
export function formatByPattern(pattern: string, date: Date, place: Place, budget: Budget): string {
  if (pattern.length > LONGEST_PATTERN)
    throw new TemplateError(`A date pattern has at most ${LONGEST_PATTERN} characters.`);
  budget.spend(200 + pattern.length * 4);
  const offset = offsetAt(date, place.timeZone);
  const wall = new Date(+date + offset * 1000);
  const named = (type: string, options: Options): string => {
    budget.spend(200);
    return word(date, place, type, options);
  };

  function field(letter: string, count: number): string {
    const width = count > 3 ? "long" : "short";
    if ((letter === "M" || letter === "L") && count > 2) {
      // Beside a day, many languages decline the month. Others give a bare number there.
      const name = named("month", letter === "M" ? { month: width, day: "numeric" } : { month: width });
      return /^\d+$/.test(name) ? name + named("literal", { month: width }) : name;
    }
    if (letter === "E") return named("weekday", { weekday: width });
    if (letter === "a") return named("dayPeriod", { hour: "numeric", hour12: true });
    if (letter === "G") return named("era", { era: "short" });
    if (letter === "z") return named("timeZoneName", { timeZoneName: width });
    if (letter === "Z" || letter === "X") return offsetText(offset, letter, count);
    const number = numbers[letter]?.(wall);
    if (number === undefined)
      throw new TemplateError(`"${letter}" means nothing in a date pattern. Put words in 'single quotes'.`);
    return padded(count === 2 && letter.toLowerCase() === "y" ? number % 100 : number, count);
  }

  return pattern.replace(PIECE, (piece, quoted: string | undefined, letter: string | undefined) => {
    if (letter) return field(letter, piece.length);
    if (quoted === undefined) throw new TemplateError("A quote in the date pattern is not closed.");
    return quoted === "" ? "'" : quoted.replaceAll("''", "'");
  });
}
