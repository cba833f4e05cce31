// The editor's scripts use this too, so it imports nothing.

/** In these languages I and İ are two letters, whose small forms are ı and i. */
export const hasDotlessI = (locale: string): boolean => /^(tr|az|crh|gag)\b/.test(locale);

/** Lower case as the language has it. İ becomes i in all of them, where Unicode would add a second dot. */
export const lowerCaseIn = (locale: string, text: string): string =>
  (hasDotlessI(locale) ? text.toLocaleLowerCase("tr") : text.toLowerCase()).replaceAll("i\u0307", "i");

/** Commas of the Latin, Chinese, Japanese, Arabic, N'Ko, Ethiopic, Armenian, Burmese and Mongolian scripts. */
export const COMMAS = ",、，､﹐﹑،؛߸፣՝၊᠂";

/** What stands inside a word without being part of its spelling: soft hyphens, joiners and Armenian stress marks. */
export const WITHIN_WORDS = String.raw`\u00ad\u200d\u2060\u055b\u055c\u055e`;

/** Keeps 10³ and 1½ from becoming 103 and 11⁄2 when they are normalised. */
export const partRaisedDigits = (text: string, gap: string): string =>
  text.replace(/(?<=\p{Nd})(?=\p{No})/gu, gap);

const RIGHT_TO_LEFT_LETTER = /[\u05d0-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{1e900}-\u{1e95f}]/u;

export const isRightToLeft = (locale: string): boolean => /^(ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b/.test(locale);

/** For a title's `dir`. With "auto" the first letter decides, which is wrong for a Persian title that opens with a Latin name. */
export const directionOf = (entry: { title: string; rightToLeft: boolean }, locale = ""): "rtl" | "auto" =>
  entry.rightToLeft || (isRightToLeft(locale) && RIGHT_TO_LEFT_LETTER.test(entry.title)) ? "rtl" : "auto";

/** Enough for the longest word, and for a dictionary to tell where that ends. */
const CONTEXT = 60;

const segmenters: Partial<Record<"word" | "grapheme", Intl.Segmenter>> = {};

/** The last place up to `index` where a text may be cut: after a word if one ends nearby, and never within a letter. */
export function cutBefore(text: string, index: number): number {
  const from = Math.max(0, index - CONTEXT);
  const near = text.slice(from, index + CONTEXT);
  if (index >= text.length || !/[^ -\u02ff]/.test(near)) return index;
  const startOf = (granularity: "word" | "grapheme"): number => {
    const segmenter = (segmenters[granularity] ??= new Intl.Segmenter("en", { granularity }));
    return segmenter.segment(near).containing(index - from)?.index ?? 0;
  };
  return from + (startOf("word") || startOf("grapheme"));
}
