import { plainText } from "../platform/html/plain-text.js";
import { placedWordsOf } from "./words.js";

/** Passages overlap by this many words, so a phrase of that length is whole in one of them. */
export const LONGEST_PHRASE = 16;

const SURELY_ONE_PASSAGE = 5000;
const MOST_WORDS = 8000;
// Postgres keeps 256 places of a stem, which several words may share.
const MOST_REPEATS = 200;
const LONGEST_PASSAGE = 64_000;

/** The text of some HTML in pieces that each fit a tsvector. There is always at least one. */
export function passagesOf(html: string): string[] {
  const text = plainText(html).normalize();
  if (text.length <= SURELY_ONE_PASSAGE) return [text];
  const passages = new Set<string>();
  const repeats = new Map<string, number>();
  let starts: number[] = [];
  let end = 0;
  for (const { 0: word, index } of placedWordsOf(text)) {
    const key = word.toLowerCase();
    const isFull = starts.length >= MOST_WORDS || (repeats.get(key) ?? 0) >= MOST_REPEATS;
    if (isFull || index - (starts[0] ?? index) > LONGEST_PASSAGE) {
      passages.add(text.slice(starts[0], end));
      starts = starts.slice(-LONGEST_PHRASE).filter((start) => index - start < LONGEST_PASSAGE / 2);
      repeats.clear();
    }
    repeats.set(key, (repeats.get(key) ?? 0) + 1);
    starts.push(index);
    end = index + word.length;
  }
  return [...passages.add(text.slice(starts[0], end + 1).toWellFormed())];
}
