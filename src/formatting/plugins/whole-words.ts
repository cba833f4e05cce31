import type { Finder } from "./rewrite-text.js";

const LONGEST_TERM = 100;

// Chinese and Japanese put no space between words, so there any character may begin or end one.
const LETTER = String.raw`(?:(?![\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}])[\p{L}\p{M}\p{N}_])`;
const ADDRESS = String.raw`https?://\S+|${LETTER}+@\S+`;
const TOKEN = new RegExp(String.raw`${ADDRESS}|${LETTER}+|\S`, "gu");
const INSIDE_WORD = new RegExp(`(?<=${LETTER})${LETTER}`, "uy");

/**
 * Finds the keys of `htmlByTerm` as whole words, in their own letter case, the longest first, and never
 * inside a written-out address. Its time does not grow with the number of terms.
 */
export function wholeWords(htmlByTerm: Map<string, string>): Finder {
  const lengthsByStart = new Map<string, number[]>();
  for (const term of htmlByTerm.keys()) {
    const start = term.length <= LONGEST_TERM ? term.match(TOKEN)?.[0] : undefined;
    if (start === undefined) continue;
    const lengths = new Set(lengthsByStart.get(start)).add(term.length);
    lengthsByStart.set(
      start,
      [...lengths].sort((a, b) => b - a),
    );
  }
  if (lengthsByStart.size === 0) return () => [];
  return function* (text) {
    let done = 0;
    for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
      if (start < done) continue;
      for (const length of lengthsByStart.get(token) ?? []) {
        const html = start + length <= text.length && htmlByTerm.get(text.slice(start, start + length));
        INSIDE_WORD.lastIndex = start + length;
        if (!html || INSIDE_WORD.test(text)) continue;
        done = start + length;
        yield { start, length, html };
        break;
      }
    }
  };
}
