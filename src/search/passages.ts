import { plainText } from "../platform/html/plain-text.js";
import { hasUnspacedWords, placedWordsOf, wordsOf } from "./words.js";

/** Passages overlap by this many words, so a phrase of that length is whole in one of them. */
export const LONGEST_PHRASE = 16;

/** Unless each character counts as a word, a text of this length repeats none too often. */
const SHORT_TEXT = 5000;
const MOST_WORDS = 8000;
// Postgres keeps 256 places of a stem, which several words may share.
const MOST_REPEATS = 200;
const LONGEST_PASSAGE = 64_000;

/**
 * The text of some HTML in pieces that each fit a tsvector. There is always at least one, and the words of `heading`
 * share it.
 */
export function passagesOf(html: string, heading = ""): string[] {
  const text = plainText(html).normalize();
  if (text.length <= SHORT_TEXT && !hasUnspacedWords(text)) return [text];
  const passages = new Set<string>();
  const repeats = new Map<string, number>();
  const count = (word: string): number => {
    const key = word.toLowerCase();
    const times = (repeats.get(key) ?? 0) + 1;
    repeats.set(key, times);
    return times;
  };
  wordsOf(heading).forEach(count);
  let starts: number[] = [];
  let end = 0;
  for (const { 0: word, index } of placedWordsOf(text)) {
    const isFull = count(word) > MOST_REPEATS || starts.length >= MOST_WORDS;
    if (isFull || index - (starts[0] ?? index) > LONGEST_PASSAGE) {
      passages.add(text.slice(starts[0], end));
      starts = starts.slice(-LONGEST_PHRASE).filter((start) => index - start < LONGEST_PASSAGE / 2);
      repeats.clear();
    }
    starts.push(index);
    end = index + word.length;
  }
  if (passages.size === 0 && text.length <= LONGEST_PASSAGE) return [text];
  return [...passages.add(text.slice(starts[0], end + 1).toWellFormed())];
}
