import { LRUCache } from "lru-cache";
import { escapeHtml } from "../../platform/html/escape.js";
import { shorten } from "../../platform/html/plain-text.js";
import { MB } from "../../platform/validation.js";
import type { HtmlPlugin } from "./plugin.js";
import { rewriteText, type Finder } from "./rewrite-text.js";
import { wholeWords } from "./whole-words.js";

const LONGEST_MEANING = 300;

/** By the list's own text, so that a changed one is never taken for the old. */
const finders = new LRUCache<string, Finder>({
  maxSize: 4 * MB,
  sizeCalculation: (_finder, list) => list.length + 100,
  memoMethod: keysIn,
});

/** Explains each KEY that has a line `KEY=meaning` in the weblog's `_acronyms` template. */
export const acronyms: HtmlPlugin = (html, context) =>
  rewriteText(html, finders.memo(context.acronyms), ["abbr", "acronym"]);

function keysIn(list: string): Finder {
  const explained = new Map<string, string>();
  for (const line of list.split(/[\r\n]+/)) {
    const [start = "", ...rest] = line.split("=");
    const key = start.trim();
    const meaning = shorten(rest.join("=").trim(), LONGEST_MEANING);
    if (key && meaning) explained.set(key, `<abbr title="${escapeHtml(meaning)}">${escapeHtml(key)}</abbr>`);
  }
  return wholeWords(explained);
}
