import { COMMAS } from "../platform/i18n/letters.js";
import type { Parts } from "../platform/parts.js";
import { LONGEST_PHRASE } from "./passages.js";
import { stemsOf, titleLexeme } from "./stems.js";
import { joinedWordsOf, WIDE_STOPS, wordsOf } from "./words.js";

export const LONGEST_QUERY = 200;
const MOST_TERMS = 16;

const QUOTES = '"“”„«»「」『』＂';
const QUOTED_OR_BARE = new RegExp(
  `[${QUOTES}][^${QUOTES}]*[${QUOTES}]|[^\\s${QUOTES}${WIDE_STOPS}${COMMAS};]+`,
  "g",
);

export interface QueryWord {
  typed: string;
  stems: string[];
}

/** Words that must follow each other: a phrase in quotes, or one word such as "tulip", "e-mail" or "東京". */
export type Term = QueryWord[] & {
  /** The stems of the same words written as one, which will do in their place. */
  joined?: string[];
};

/** The terms that an entry must all have. Only words get through, so any text is safe. */
export async function readQuery(parts: Parts, stemmers: string[], text: string): Promise<Term[]> {
  const pieces = new Set(text.normalize().match(QUOTED_OR_BARE));
  const phrases = [...pieces].flatMap((piece) => inRuns(wordsOf(piece))).slice(0, MOST_TERMS);
  const joined = joinedWordsOf(text.normalize());
  const stems = await stemsOf(parts, stemmers, [...phrases.flat(), ...joined]);
  return phrases
    .map((words): Term => {
      const term = words
        .map((typed) => ({ typed, stems: stems(typed) }))
        .filter((word) => word.stems.length > 0);
      return Object.assign(term, joined.includes(words.join("")) && { joined: stems(words.join("")) });
    })
    .filter((term) => term.length > 0);
}

const inRuns = (words: string[]): string[][] =>
  words.flatMap((_, index) => (index % LONGEST_PHRASE ? [] : [words.slice(index, index + LONGEST_PHRASE)]));

// The rest writes terms as tsquery.

const anyOf = (lexemes: string[]): string => `(${lexemes.map((lexeme) => `'${lexeme}'`).join(" | ")})`;

export function hasTerm(term: Term): string {
  const phrase = term.map(({ stems }) => anyOf(stems)).join(" <-> ");
  return term.joined?.length ? `(${phrase} | ${anyOf(term.joined)})` : phrase;
}

export const hasAllTerms = (terms: Term[]): string => terms.map(hasTerm).join(" & ");

export const hasAnyTerm = (terms: Term[]): string => `(${terms.map(hasTerm).join(" | ")})`;

export const hasAnyWord = (terms: Term[]): string => anyOf(terms.flat().flatMap(({ stems }) => stems));

export const titleHasAllTerms = (terms: Term[]): string =>
  hasAllTerms(terms.map((term) => term.map((word) => ({ ...word, stems: word.stems.map(titleLexeme) }))));
