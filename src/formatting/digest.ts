import { picturesIn } from "../platform/html/pictures.js";
import { plainText } from "../platform/html/plain-text.js";
import type { Formatted } from "./to-html.js";

/** What pages tell of an entry without showing its text. It is derived when the entry is saved. */
export interface Digest {
  /** The first words as plain text: enough for an excerpt of `LONGEST_EXCERPT`. */
  opening: string;
  /** The address of the first picture. */
  picture: string | null;
  /** How long it takes to read. */
  minutes: number;
}

// Each reads a bounded part, so a 5 MB entry costs what a long one does.
export const SAMPLE = 12_000;
const LONGEST_EXCERPT = 260;
const WORDS_A_MINUTE = 230;
/** Scripts without spaces, in which about two characters make a word. */
const UNSPACED = /[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]/g;
/** What reads badly when run into a line. One that the sample cuts short goes to its end. */
const ASIDES = /<(pre|table|figcaption|sup(?= class="footnote))\b.*?(<\/\1>|$)/gs;

export const deriveDigest = ({ summaryHtml, textHtml }: Formatted): Digest => ({
  opening: openingOf(withoutPictures(summaryHtml || textHtml)),
  picture: firstPicture(summaryHtml) ?? firstPicture(textHtml),
  minutes: readingMinutes(textHtml || summaryHtml),
});

/** For an entry that may have none stored. */
export const digestOf = (entry: Formatted & { digest: Digest | null }): Digest =>
  entry.digest ?? deriveDigest(entry);

export function openingOf(html: string): string {
  const sample = html.slice(0, SAMPLE);
  const text = plainText(sample.replace(ASIDES, " "), LONGEST_EXCERPT) || plainText(sample, LONGEST_EXCERPT);
  // One more, which tells that the text goes on.
  return text.slice(0, LONGEST_EXCERPT + 1).toWellFormed();
}

function readingMinutes(html: string): number {
  const sample = html.slice(0, SAMPLE);
  const text = sample.replace(/<[^<>]*>/g, " ");
  const words = (text.match(/\S+/g)?.length ?? 0) + (text.match(UNSPACED)?.length ?? 0) / 2;
  return Math.max(1, Math.round((words * html.length) / (sample.length || 1) / WORDS_A_MINUTE));
}

/** The beginning of sanitised HTML without drawings and pictures, one of which could fill the whole sample. */
function withoutPictures(html: string): string {
  let kept = "";
  let copied = 0;
  let depth = 0;
  for (const { 0: tag, 1: slash, 2: name, index } of html.matchAll(/<(\/?)(svg|img)\b[^<>]*>/g)) {
    if (depth === 0) kept += `${html.slice(copied, index)} `;
    if (kept.length >= SAMPLE) return kept;
    if (name === "svg") depth += slash ? -1 : 1;
    copied = index + tag.length;
  }
  return kept + html.slice(copied);
}

const firstPicture = (html: string): string | null =>
  picturesIn(html).next().value?.url.toWellFormed() ?? null;
