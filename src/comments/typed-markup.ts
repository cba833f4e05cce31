import { decodeHTMLStrict } from "entities/decode";
import { escapeHtml, escapeText } from "../platform/html/escape.js";
import { findTags } from "../platform/html/tags.js";
import { linkSchemes, proseTags } from "../platform/html/vocabulary.js";

// A commenter who types `<` more often means "less than", or speaks of a tag, than writes one. So a tag counts as
// markup only where that costs no word, and all else is text.

const TAG = /<(\/?)([a-z]+)((?:\s+[a-z-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*)\s*\/?>/gi;
/** These either reach the reader, or hold no words. */
const ATTRIBUTE = /^(href|title|lang|dir|cite|start|type|value|rel|target|class|style|id|data-[\w-]+)$/;
const LIST_OF: Record<string, string[]> = { li: ["ul", "ol"], dt: ["dl"], dd: ["dl"] };

interface TypedTag {
  name: string;
  isClosing: boolean;
  hasAttributes: boolean;
  start: number;
  end: number;
  /** Set for a tag that counts. */
  html?: string;
}

/** A comment as HTML that is not yet safe, in which every word that was typed can be read. */
export function readTypedMarkup(typed: string): string {
  const tags = tagsIn(typed);
  const open = new Map<string, TypedTag[]>();
  const accept = (tag: TypedTag): void => void (tag.html = typed.slice(tag.start, tag.end));
  for (const tag of tags) {
    const { name, isClosing } = tag;
    if (tag.html) continue;
    if (isClosing) {
      const opening = open.get(name)?.pop();
      if (opening && (opening.html || !isSpokenOf(opening, tag, typed))) [opening, tag].forEach(accept);
      continue;
    }
    if (LIST_OF[name] ? LIST_OF[name].some((list) => open.get(list)?.length) : needsNoEnd(tag, typed))
      accept(tag);
    if (!open.get(name)?.push(tag)) open.set(name, [tag]);
  }
  let html = "";
  let copied = 0;
  for (const tag of tags) {
    if (!tag.html) continue;
    html += asText(typed.slice(copied, tag.start)) + tag.html;
    copied = tag.end;
  }
  return html + asText(typed.slice(copied));
}

function tagsIn(typed: string): TypedTag[] {
  return Array.from(typed.matchAll(TAG)).flatMap(
    ({ 0: written, 1: slash, 2: spelt = "", 3: rest, index }) => {
      const name = spelt.toLowerCase();
      const tag = {
        name,
        isClosing: slash === "/",
        hasAttributes: Boolean(rest),
        start: index,
        end: index + written.length,
      };
      if (!rest) return proseTags.includes(name) ? tag : [];
      const attributes = findTags(written, [name])[0]?.attributes ?? new Map<string, string>();
      const source = attributes.get("src") ?? "";
      // A picture could track or shock those who read the page, so it becomes a link.
      if (name === "img" && /^https?:\/\//i.test(source)) {
        const words = [attributes.get("alt"), attributes.get("title")].filter(Boolean).join(" ");
        return { ...tag, html: `<a href="${escapeHtml(source)}">${escapeText(words || source)}</a>` };
      }
      const isKept = !slash && [...attributes.keys()].every((attribute) => ATTRIBUTE.test(attribute));
      return proseTags.includes(name) && isKept && isHarmless(attributes.get("href") ?? "") ? tag : [];
    },
  );
}

/** An empty pair, as in "wrap it in <b></b>". In the middle of a word it is there to slip past a blacklist. */
const isSpokenOf = (opening: TypedTag, closing: TypedTag, typed: string): boolean =>
  opening.end === closing.start &&
  !/^\w\w$/.test(typed.charAt(opening.start - 1) + typed.charAt(closing.end));

function isHarmless(link: string): boolean {
  const scheme = /^([^/?#]*):/.exec(link.trim())?.[1];
  return scheme === undefined || linkSchemes.includes(scheme.toLowerCase());
}

/** Whether a tag is meant as markup even if it is never closed, judged by the words around it. */
function needsNoEnd({ name, hasAttributes, start, end }: TypedTag, typed: string): boolean {
  const before = typed.slice(Math.max(0, start - 3), start);
  const after = typed.slice(end, end + 3);
  const followsWord = /[\p{L}\p{N}]$/u.test(before);
  if (name !== "br" && name !== "p")
    return (hasAttributes || !followsWord) && /^<?[\p{Lu}\p{Ll}]/u.test(after);
  const isInSentence = /(^|[\p{L},] )$/u.test(before) && /^( \p{Ll}|[.,;:?!)]|$)/u.test(after);
  const isQuoted = /[`"'“‘«「(]$/.test(before) && /^[`"'”’»」)]/.test(after);
  const isCalledTag = /^ ?(タグ|要素|标签|태그)/.test(after);
  const isComparison = name === "p" && followsWord && /^ ?[\p{Ll}\p{N}]/u.test(after);
  return !(isInSentence || isQuoted || isCalledTag || isComparison);
}

/** Keeps `&lt;` and its kind. A browser would also take the `&copy` of `?a=1&copy=2` for one. */
const asText = (text: string): string =>
  text.replace(/&(?:#?\w{1,32};)?|[<>]/g, (found) =>
    decodeHTMLStrict(found) === found ? escapeText(found) : found,
  );
