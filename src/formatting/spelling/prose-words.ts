import { plainText } from "../../platform/html/plain-text.js";
import { sanitize } from "../../platform/html/sanitize.js";

export const LONGEST_WORD = 60;

const CODE = /<(pre|code|kbd|samp|var|math)[ >][^]*?<\/\1>/g;
const ADDRESS_OR_FILE = /:\/\/|@|[\p{L}\p{N}]\.\p{Ll}{2}|^\W?\/\w|\\/u;
const WORD_OR_COMPOUND = /[\p{L}\p{M}\p{N}_]+(?:['’-][\p{L}\p{M}\p{N}_]+)*/gu;
const STRESS_MARK = /(?<=\p{sc=Cyrillic})\u0301/gu;

/** The distinct words of some HTML, with "week-end" as one. Code and addresses are no words. */
function proseWords(html: string): string[] {
  const prose = plainText(sanitize(html, "entry").replace(CODE, " ")).replaceAll("\u00ad", "");
  const stretches = [...new Set(prose.split(" "))].filter((stretch) => !ADDRESS_OR_FILE.test(stretch));
  return [...new Set(stretches.flatMap((stretch) => stretch.match(WORD_OR_COMPOUND) ?? []))];
}

/** Only words wholly in `script` are judged, so "mp3" is not. An unknown compound is judged part by part. */
export function unknownWords(html: string, script: string, isKnown: (word: string) => boolean): string[] {
  const inScript = new RegExp(String.raw`^[\p{sc=${script}}\p{M}'’]{2,${LONGEST_WORD}}$`, "u");
  const knows = (word: string): boolean => word.length <= LONGEST_WORD && isKnown(plainSpelling(word));
  const unknown = proseWords(html).flatMap((word) => {
    const parts = word.split("-").filter((part) => inScript.test(part) && !knows(part));
    return parts.length > 0 && word.includes("-") && knows(word) ? [] : parts;
  });
  return [...new Set(unknown)];
}

/** A word as dictionaries spell it. */
export const plainSpelling = (word: string): string =>
  word.normalize().replaceAll("’", "'").replace(STRESS_MARK, "");
