import { decodeHTML } from "entities/decode";
import { sanitize } from "../platform/html/sanitize.js";
import { readMarkup } from "./read-markup.js";
import type { Source } from "./to-html.js";

const MOST_NAMED = 20;
const UNREAD_TEX = /<code class="unread-tex">([^<]*)/g;

/** Sanitises an entry's HTML. `dropped` gains what readers will not get as it was written. */
export function cleanEntry(html: string, dropped?: Set<string>): string {
  if (dropped) for (const [, tex = ""] of html.matchAll(UNREAD_TEX)) dropped.add(decodeHTML(tex));
  return sanitize(html, "entry", dropped);
}

/** Few and short enough for a notice. */
export const namesOf = (dropped: Set<string>): string[] =>
  [...dropped].slice(0, MOST_NAMED).map((name) => name.replace(/\s+/g, " ").slice(0, 60).toWellFormed());

export async function findDropped(source: Source): Promise<string[]> {
  const dropped = new Set<string>();
  for (const typed of [source.summary, source.text]) cleanEntry(await readMarkup(typed, source), dropped);
  return namesOf(dropped);
}
