import { plainText } from "../../platform/html/plain-text.js";
import { sanitize } from "../../platform/html/sanitize.js";

export const LONGEST_WORD = 60;

const CODE = /<(pre|code|kbd|samp|var)[ >][^]*?<\/\1>/g;
const ADDRESS_OR_FILE = /:\/\/|@|[\p{L}\p{N}]\.\p{Ll}{2}|^\W?\/\w|\\/u;

/** The distinct words of some HTML that are written in `script`. Code, addresses and "mp3" are no words. */
export function proseWords(html: string, script: string): string[] {
  const part = String.raw`[\p{sc=${script}}\p{M}\p{N}_]+`;
  const word = new RegExp(`${part}(?:['’]${part})*`, "gu");
  const prose = plainText(sanitize(html, "entry").replace(CODE, " ")).replaceAll("\u00ad", "");
  const stretches = [...new Set(prose.split(" "))].filter((stretch) => !ADDRESS_OR_FILE.test(stretch));
  return [...new Set(stretches.flatMap((stretch) => stretch.match(word) ?? []))].filter(
    (each) => each.length > 1 && each.length <= LONGEST_WORD && !/[\p{N}_]/u.test(each),
  );
}

/** A word as dictionaries spell it. */
export const plainSpelling = (word: string): string => word.normalize().replaceAll("’", "'");
