import { Parser } from "htmlparser2";
import { sanitize } from "../platform/html/sanitize.js";
import { readMarkup } from "./read-markup.js";
import type { Source } from "./to-html.js";

const MOST_NAMED = 20;
const LINK_ATTRIBUTES = ["href", "src", "cite"];

/** What the sanitiser takes out of a text, learnt by comparing the markup before and after it. */
export async function findDropped(source: Source): Promise<string[]> {
  const dropped = new Set<string>();
  for (const typed of [source.summary, source.text]) {
    const html = await readMarkup(typed, source);
    const kept = inventory(sanitize(html, "entry"));
    for (const [tag, parts] of inventory(html)) {
      const lost = [...parts].filter(([part, count]) => count > (kept.get(tag)?.get(part) ?? 0));
      const names = lost.map(([part]) => part);
      // An element that goes takes its attributes along, which needs no saying.
      for (const name of names.includes(tag) ? [tag] : names) dropped.add(name.slice(0, 60));
    }
  }
  return [...dropped].slice(0, MOST_NAMED);
}

/** For each kind of element, how often it occurs, and each of its attributes and styles. */
function inventory(html: string): Map<string, Map<string, number>> {
  const elements = new Map<string, Map<string, number>>();
  new Parser({
    onopentag(name, attributes) {
      const tag = `<${name}>`;
      const counts = elements.get(tag) ?? new Map<string, number>();
      elements.set(tag, counts);
      for (const part of [tag, ...Object.entries(attributes).flatMap(describe)])
        counts.set(part, (counts.get(part) ?? 0) + 1);
    },
  }).end(html);
  return elements;
}

function describe([name, value]: [string, string]): string[] {
  if (!value.trim()) return [];
  if (name === "style")
    return Array.from(value.matchAll(/(?:^|;)\s*([\w-]+)\s*:/g), ([, property]) => `style="${property}: …"`);
  const scheme = LINK_ATTRIBUTES.includes(name) && /^[a-z][\w+.-]*:/i.exec(value.trim())?.[0];
  return [scheme ? `${name}="${scheme}…"` : name];
}
