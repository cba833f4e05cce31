import { decodeHTMLAttribute } from "entities/decode";
import { unescape } from "node:querystring";
import { changeTags } from "../platform/html/tags.js";

// In sanitised HTML, `<` occurs nowhere but before a tag, and every value is in double quotes.
const FRAGMENT_LINK = /<a (?:[^<>]* )?href="(#[^"]*)"/g;
const TARGET = /<[a-z\d]+ (?:[^<>]* )?id="([^"]*)"|<a (?:[^<>]* )?name="([^"]*)"/g;

const HEADING_ID = /(<h[1-6](?: [^<>]*?)?) id="[^"]*"/g;

/** For a page with many entries, several of which may have a heading with the same words. */
export const withoutHeadingIds = (html: string): string => html.replace(HEADING_ID, "$1");

/** For a part of an entry that is shown away from its page: a link whose target is not in it leads to `pageUrl`. */
export function leadFragmentsTo(pageUrl: string, shown: string): string {
  const html = withoutHeadingIds(shown);
  if (!html.includes(' href="#')) return html;
  const targets = new Set(["", "top"]);
  for (const [, id, name = ""] of html.matchAll(TARGET)) targets.add(decodeHTMLAttribute(id ?? name));
  const isDead = (link: string): boolean =>
    link.startsWith("#") && !targets.has(link.slice(1)) && !targets.has(unescape(link.slice(1)));
  // Most have none, and then need not be parsed.
  if (![...html.matchAll(FRAGMENT_LINK)].some(([, link = ""]) => isDead(link))) return html;
  return changeTags(html, ["a"], ({ attributes }) => {
    const link = attributes.get("href") ?? "";
    return isDead(link) ? { href: pageUrl + link } : undefined;
  });
}
