import { COMMAS, lowerCaseIn } from "../platform/i18n/letters.js";

// The editor's scripts use this too.

export const TAG_SEPARATOR = new RegExp(`[${COMMAS}]`);

/** Soft hyphens and marks of direction, which come along unseen when a word is pasted. */
const UNSEEN = /[\u00ad\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069]/g;

const inOneLine = (text: string): string => text.normalize().replace(/\s+/g, " ").trim();

const hasPersianLetters = (locale: string): boolean => /^(fa|ur)\b/.test(locale);

/** A tag as a weblog in this language stores it. */
export function normalizeTag(tag: string, locale: string): string {
  const lower = lowerCaseIn(locale, inOneLine(tag.replace(UNSEEN, "")));
  // Some keyboards give the Arabic forms of two letters, which look the same within a word.
  return hasPersianLetters(locale) ? lower.replaceAll("ك", "ک").replaceAll("ي", "ی") : lower;
}

/** Each tag once. One of dots alone can have no address. */
export const normalizeTags = (tags: string[], locale: string): string[] => [
  ...new Set(tags.map((tag) => normalizeTag(tag, locale)).filter((tag) => /[^.]/.test(tag))),
];

/** A tag that someone asks for. */
export interface WantedTag {
  name: string;
  /** An entry has it if it has all the tags of one of these lists. */
  readings: string[][];
}

/**
 * An entry keeps its tags as they were stored, in an earlier release or another language, until it is saved. So an
 * address stands for the tag as it is written there, and for what a save would make of it. Nothing if it is empty.
 */
export function wantedTag(text: string | undefined, locale: string): WantedTag | undefined {
  const typed = inOneLine(text ?? "");
  const asWritten = lowerCaseIn("en", typed);
  const normal = normalizeTag(typed, locale);
  if (!normal) return undefined;
  const parted = TAG_SEPARATOR.test(typed) ? normalizeTags(typed.split(TAG_SEPARATOR), locale) : [];
  const inArabicLetters = hasPersianLetters(locale)
    ? normal.replaceAll("ک", "ك").replaceAll("ی", "ي")
    : normal;
  const readings = [...new Set([normal, asWritten, inArabicLetters])].map((tag) => [tag]);
  return {
    name: typed === asWritten ? typed : normal,
    readings: parted.length > 0 ? [...readings, parted] : readings,
  };
}

/** For entries as `e`. */
export const hasTagSql = ({ readings }: WantedTag, bind: (value: unknown) => string): string =>
  `(${readings.map((tags) => `e.tags @> ${bind(tags)}`).join(" or ")})`;
