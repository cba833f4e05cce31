import { DateTime, FixedOffsetZone } from "luxon";
import { monthAmong, zoneOffset } from "./date-words.js";

const TIME =
  /(?<!\d)(\d{1,2}):(\d{1,2})(?::(\d{1,2})(?:[.,](\d+))?)?(?:\s*([ap])\.?m\b\.?)?(?:\s*(?:gmt|utc?)?\s*([+-])(\d{1,2}?):?(\d{2})?(?![\d:]))?/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:t?(\d\d):?(\d\d):?(\d\d)?)?(?=$|[z\s.+-])/;

/**
 * A date in any spelling that feeds and exports use: RFC 822, ISO 8601, Unix time, numbers in either order,
 * and months named in some twenty languages. `zone` is for a date that names none. Nothing if it is no date.
 */
export function readDate(written: string, zone = "UTC"): Date | undefined {
  if (written.length > 200) return undefined;
  const text = regularised(written);
  if (/^\d{9,10}$|^\d{13}$/.test(text)) return new Date(Number(text) * (text.length === 13 ? 1 : 1000));

  const time = TIME.exec(text);
  const [, hour = 0, minute = 0, second = 0, fraction = 0, half, sign, hours, minutes = 0] = time ?? [];
  const rest = text.replace(TIME, " ");
  const words = rest.match(/[\p{L}\p{M}]+/gu) ?? [];
  const namedOffset = words.map(zoneOffset).findLast((each) => each !== undefined);
  const offset = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : namedOffset;
  const day = calendarDay(
    rest.replace(/(?<=\s|gmt|utc)[+-]\d\d:?\d\d\b/, "").match(/\d+/g) ?? [],
    words.filter((word) => word.length > 2 && zoneOffset(word) === undefined),
    rest.includes("/"),
  );
  if (!day) return undefined;

  const date = DateTime.fromObject(
    {
      ...day,
      hour: half && Number(hour) <= 12 ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour),
      minute: Number(minute),
      second: Number(second) === 60 ? 59 : Number(second),
      millisecond: Number(String(fraction).padEnd(3, "0").slice(0, 3)),
    },
    { zone: offset === undefined ? zone : FixedOffsetZone.instance(offset) },
  );
  return date.isValid ? date.toJSDate() : undefined;
}

/** In lower case, without comments, and with compact and East Asian times spelt out. */
function regularised(written: string): string {
  return written
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\([^()]*\)|\[[^[\]]*\]/g, " ")
    .trim()
    .replaceAll("\u2212", "-")
    .replace(COMPACT, (_, year: string, month: string, day: string, hour = "0", minute = "0", second = "0") =>
      [[year, month, day].join("-"), [hour, minute, second].join(":")].join(" "),
    )
    .replace(
      /(\d+)\s*[時时시h]\s*(\d+)(?:\s*[分분]\s*(?:(\d+)\s*[秒초])?)?/,
      (_, h: string, m: string, s = "0") => [h, m, s].join(":"),
    )
    .replace(/(?:午後|下午|오후)\s*([\d:]+)/, " $1 pm")
    .replace(/(?:午前|上午|오전)\s*([\d:]+)/, " $1 am")
    .replace(/(?<![\d:])(\d{1,2})\s*([ap]m)\b/, "$1:00 $2");
}

function calendarDay(
  numbers: string[],
  words: string[],
  hasSlashes: boolean,
): { year: number; month: number; day: number } | undefined {
  const [a, b, c] = numbers;
  if (a === undefined || numbers.length > 3) return undefined;
  const day = (
    year: string,
    month: string | number,
    date: string | number,
  ): ReturnType<typeof calendarDay> => {
    if (year.length !== 2 && year.length !== 4) return undefined;
    const century = year.length === 4 ? 0 : Number(year) < 69 ? 2000 : 1900;
    return { year: century + Number(year), month: Number(month), day: Number(date) };
  };
  if (b !== undefined && c !== undefined) {
    if (a.length === 4) return day(a, b, c);
    // With slashes the month comes first, as in the United States, unless it cannot.
    return Number(b) > 12 || (hasSlashes && Number(a) <= 12) ? day(c, a, b) : day(c, b, a);
  }
  const month = monthAmong(words);
  if (month && b !== undefined) return a.length === 4 ? day(a, month, b) : day(b, month, a);
  return a.length === 4 && (month || words.length === 0) ? day(a, month ?? b ?? 1, 1) : undefined;
}
