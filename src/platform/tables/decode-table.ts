import iconv from "iconv-lite";
import { refuse } from "../errors.js";
import { decodeText, detectEncoding } from "../xml/decode.js";

/** How .xlsx, .ods and .numbers begin, then .xls, then PDF. */
const WORKBOOK = /^(504b0304|d0cf11e0|25504446)/;

// Excel's plain "CSV" is in the code page of its Windows, and does not say which.
const latinPages = {
  "windows-1250": "bs cs hr hu pl ro sk sl",
  "windows-1254": "az tr",
  "windows-1257": "et lt lv",
};
const otherPages = {
  "windows-1251": "be bg mk ru sr uk",
  "windows-1253": "el",
  "windows-1255": "he",
  "windows-1256": "ar fa ur",
  "windows-874": "th",
  shift_jis: "ja",
  cp949: "ko",
  gb18030: "zh",
};

function pageOf(pages: Record<string, string>, locale: string): string | undefined {
  const { language, script } = new Intl.Locale(locale).maximize();
  const page = Object.keys(pages).find((name) => pages[name]?.split(" ").includes(language));
  return page && script === "Hant" ? "big5" : page;
}

/** In Latin scripts most letters with accents stand between plain ones. */
function isLatin(text: string): boolean {
  const count = (pattern: RegExp): number => text.match(pattern)?.join("").length ?? 0;
  return count(/[\x80-\xff]{3,}/g) <= count(/[\x80-\xff]+/g) / 3;
}

/** The text of a file that a spreadsheet saved. Its sender's `locale` decides between the older encodings. */
export function decodeTable(bytes: Buffer, locale: string): string {
  if (WORKBOOK.test(bytes.toString("hex", 0, 4))) throw refuse("invalid", "table.notText");
  const text = detectEncoding(bytes) === "windows-1252" ? decodeOlder(bytes, locale) : decodeText(bytes);
  if (text.includes("\0")) throw refuse("invalid", "table.notText");
  if (text.includes("\uFFFD")) throw refuse("invalid", "table.unknownEncoding");
  return text;
}

function decodeOlder(bytes: Buffer, locale: string): string {
  const raw = bytes.toString("latin1");
  const latinPage = isFromMac(raw) ? "macintosh" : (pageOf(latinPages, locale) ?? "windows-1252");
  const page = isLatin(raw) ? latinPage : pageOf(otherPages, locale);
  if (!page) throw refuse("invalid", "table.unknownEncoding");
  return iconv.decode(bytes, page);
}

/** "CSV (Macintosh)" has its small letters where Windows has capitals and signs, and may end lines with CR alone. */
const isFromMac = (raw: string): boolean =>
  !/[\xdf-\xe4\xe8-\xed\xf1-\xfc]/.test(raw) &&
  (/[a-z][\x87-\x90\x98\x9f]/.test(raw) || (raw.includes("\r") && !raw.includes("\n")));
