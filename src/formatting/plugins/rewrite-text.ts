import { decodeHTML } from "entities/decode";
import { escapeText } from "../../platform/html/escape.js";

/** Elements whose text stays exactly as it is. */
export const VERBATIM = ["pre", "code", "kbd", "samp", "math", "svg"];

/** In sanitised HTML, `<` and `>` occur nowhere but around a tag. */
export const TAG_OR_TEXT = /<(\/?)([a-z\d]+)[^<>]*>|[^<]+/g;

/** A stretch of a text, and the HTML that takes its place. */
interface Replacement {
  start: number;
  length: number;
  html: string;
}

export type Finder = (text: string) => Iterable<Replacement>;

/** Lets `find` see each run of plain text in sanitised HTML, except in code and in the elements `outside`. */
export function rewriteText(html: string, find: Finder, outside: string[] = []): string {
  const closed = new Set([...VERBATIM, ...outside]);
  let depth = 0;
  return html.replace(TAG_OR_TEXT, (piece, slash: string, name: string | undefined) => {
    if (name && closed.has(name)) depth += slash ? -1 : 1;
    if (name || depth > 0) return piece;
    const text = decodeHTML(piece);
    let rewritten = "";
    let done = 0;
    for (const { start, length, html: replacement } of find(text)) {
      rewritten += escapeText(text.slice(done, start)) + replacement;
      done = start + length;
    }
    return done === 0 ? piece : rewritten + escapeText(text.slice(done));
  });
}

/** Finds the matches of a global pattern for which `toHtml` gives something. */
export const matchesOf = (pattern: RegExp, toHtml: (match: RegExpExecArray) => string | undefined): Finder =>
  function* (text) {
    for (const match of text.matchAll(pattern)) {
      const html = toHtml(match);
      if (html !== undefined) yield { start: match.index, length: match[0].length, html };
    }
  };
