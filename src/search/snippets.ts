import { escapeHtml } from "../platform/html/escape.js";
import { cutBefore } from "../platform/i18n/letters.js";
import type { Place } from "./locate-terms.js";

const LENGTH = 240;
const LEAD = 60;
const NEAR_SPACE = 20;

/** The text from `from` to `to` as HTML, with its `places` marked. */
export function marked(text: string, places: Place[], from = 0, to = text.length): string {
  let html = "";
  let done = from;
  for (const { start, end } of places) {
    if (start < done || end > to) continue;
    html += `${escapeHtml(text.slice(done, start))}<mark>${escapeHtml(text.slice(start, end))}</mark>`;
    done = end;
  }
  return (html + escapeHtml(text.slice(done, to))).toWellFormed();
}

/** The stretch of a text that shows the most different terms, or else its opening, as marked HTML. */
export function snippet(text: string, places: Place[]): string {
  const termsFrom = ({ start }: Place): number =>
    new Set(
      places
        .filter((each) => each.start >= start && each.end <= start + LENGTH - LEAD)
        .map(({ term }) => term),
    ).size;
  const scores = places.map(termsFrom);
  const best = places[scores.indexOf(Math.max(...scores))] ?? { start: 0, end: 0 };
  const from = best.start <= LEAD + NEAR_SPACE ? 0 : breakAfter(text, best.start - LEAD);
  const to = breakAfter(text, Math.max(from + LENGTH, best.end));
  return `${from > 0 ? "…" : ""}${marked(text, places, from, to).trim()}${to < text.length ? "…" : ""}`;
}

/** A place to cut: at a space if one is near, or else where a word or a letter ends. */
function breakAfter(text: string, index: number): number {
  if (index + NEAR_SPACE >= text.length) return text.length;
  const space = text.slice(index, index + NEAR_SPACE).indexOf(" ");
  if (space >= 0) return index + space;
  return Math.max(index, cutBefore(text, index + NEAR_SPACE));
}
