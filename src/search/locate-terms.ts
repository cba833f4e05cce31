import type { Parts } from "../platform/parts.js";
import type { QueryWord, Term } from "./query.js";
import { stemsOf } from "./stems.js";
import { fold, isInsideWord, wordFrom } from "./words.js";

const MOST_PLACES = 40;

/** Where a text has a term of the query. */
export interface Place {
  start: number;
  end: number;
  term: Term;
}

type Candidate = Place & { words: string[] };

/** For each text, where it has the terms, in order. Only words that begin like a term's are stemmed. */
export async function locateTerms(
  parts: Parts,
  stemmers: string[],
  terms: Term[],
  texts: string[],
): Promise<Place[][]> {
  const finders = terms.map(candidateFinder);
  const candidates = texts.map((text) => finders.flatMap((find) => find(text)));
  const stems = await stemsOf(
    parts,
    stemmers,
    candidates.flat().flatMap(({ words }) => words),
  );
  const isTerm = ({ words, term }: Candidate): boolean =>
    words.every((word, index) => stems(word).some((stem) => term[index]?.stems.includes(stem)));
  return candidates.map((each) => each.filter(isTerm).sort((a, b) => a.start - b.start));
}

function candidateFinder(term: Term): (text: string) => Candidate[] {
  const beginnings = term.map(sharedBeginning);
  const opening = openingOf(beginnings[0] ?? "");
  return (text) => {
    const candidates: Candidate[] = [];
    for (const { index: start } of text.matchAll(opening)) {
      if (isInsideWord(text, start)) continue;
      const words: string[] = [];
      let end = start;
      for (const beginning of beginnings) {
        const next = wordFrom(text, end);
        if (!next || !fold(next[0]).startsWith(beginning)) break;
        words.push(next[0]);
        end = next.index + next[0].length;
      }
      if (words.length === term.length && candidates.push({ start, end, term, words }) >= MOST_PLACES) break;
    }
    return candidates;
  };
}

/** How all forms of a word begin. A stem's last letter may not be theirs, as with "happi". */
function sharedBeginning({ typed, stems }: QueryWord): string {
  const word = fold(typed);
  let length = Math.max(1, Math.min(...stems.map((stem) => stem.length - 1)));
  while (length > 1 && !stems.every((stem) => stem.startsWith(word.slice(0, length)))) length--;
  return word.slice(0, Math.max(length, [...word][0]?.length ?? 0));
}

let lettersByBase: Map<string, string> | undefined;

/** Quickly finds where a word may have this beginning, in either case and with any accents. */
function openingOf([first = "", second = ""]: string): RegExp {
  const spellings = (base: string): string =>
    [...base, ...((lettersByBase ??= groupLetters()).get(base) ?? "")]
      .map((letter) => `\\u{${letter.codePointAt(0)?.toString(16)}}`)
      .join("");
  if (!/[a-z]/.test(first)) return new RegExp(`[${spellings(first)}]`, "gu");
  // After a plain letter comes the second, or else one beyond ASCII, which is left to the closer look.
  const plain = `[${first}${first.toUpperCase()}]`;
  const next = /[a-z]/.test(second) ? `(?=[${second}${second.toUpperCase()}]|[^\\0-~])` : "";
  return new RegExp(`(?<![a-z])(?:${plain}${next}|(?!${plain})[${spellings(first)}])`, "gu");
}

function groupLetters(): Map<string, string> {
  const groups = new Map<string, string>();
  const alphabets = [
    [0x41, 0x109f],
    [0x17e0, 0x17e9],
    [0x1e00, 0x1fff],
    [0xfb00, 0xfefc],
    [0xff01, 0xff9f],
  ] as const;
  for (const [first, last] of alphabets) {
    for (let code = first; code <= last; code++) {
      const letter = String.fromCharCode(code);
      const base = fold(letter).charAt(0);
      groups.set(base, (groups.get(base) ?? "") + letter);
    }
  }
  return groups;
}
