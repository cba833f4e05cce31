import { VOID } from "../tree.js";
import { articleTags, otherTags } from "../vocabulary.js";
import type { Tell } from "./adapt.js";

const KNOWN = new Set([...articleTags, ...otherTags]);
/** Left open, these would take the rest of the text with them. */
const SWALLOWING =
  /^(script|style|textarea|title|xmp|iframe|noembed|noframes|plaintext|template|select|datalist|dialog|button|svg|math|video|audio)$/;
const RAW = /^(script|style|textarea|title|xmp|iframe)$/;
/** Attributes that are usually written without a value. */
const FLAG =
  /^(\/|[a-z]+-[\w-]+|alt|border|checked|compact|controls|default|disabled|download|hidden|ismap|itemscope|noshade|nowrap|open|reversed|selected)\/?$/i;

const TAG =
  /<(?:(!--)|([a-z][^\s/<>]{0,300})((?:[^<>=]+|=\s*"[^"]*"|=\s*'[^']*'|=){0,1000})(>?)|\?(?!xml)|\/(?![a-z]))/gi;

/**
 * Escapes what only looks like markup, as in `n<p`, `List<String>` or "the <script> tag". A parser would take the
 * words for a tag, or all that follows for its content.
 */
export function withStrayTagsAsText(html: string, tell: Tell): string {
  let closings: Map<string, number> | undefined;
  const isClosed = (name: string, from: number): boolean =>
    ((closings ??= lastClosings(html)).get(name) ?? -1) >= from;
  const lastCommentEnd = html.lastIndexOf("-->");
  let result = "";
  let copied = 0;
  const replace = (start: number, end: number, text: string): void => {
    result += html.slice(copied, start) + text;
    copied = TAG.lastIndex = end;
  };

  TAG.lastIndex = 0;
  for (let found; (found = TAG.exec(html));) {
    const { 0: tag, 1: comment, 2: written = "", 3: inside = "", 4: end, index } = found;
    const name = written.toLowerCase();
    const after = index + tag.length;
    if (comment && lastCommentEnd > index) TAG.lastIndex = html.indexOf("-->", index) + 3;
    // A tag with attributes may hold a `<` that has no quotes around it.
    else if (!end && !(KNOWN.has(name) && inside.includes("=") && isClosed(name, after)))
      replace(index, index + 1, "&lt;");
    else if (!end) continue;
    else if (isProse(name, inside, (other) => isClosed(other, after))) {
      tell(tag.length > 30 ? `<${written}…>` : tag);
      replace(index, index + 1, "&lt;");
    } else if (/^(iframe|video|audio|script)$/.test(name) && isEmpty(inside, isClosed(name, after)))
      replace(after, after, `</${name}>`);
    else if (RAW.test(name) && isClosed(name, after)) TAG.lastIndex = closingOf(html, name, after);
  }
  return result + html.slice(copied);
}

/** XML's `<iframe src="…" />` is open in HTML, and so is one whose end was forgotten. */
const isEmpty = (inside: string, isClosed: boolean): boolean =>
  /["'\s]\/$/.test(inside) || (!isClosed && /\bsrc\s*=/i.test(inside));

/** `isClosed` tells whether the text goes on to close an element of some name. */
function isProse(name: string, inside: string, isClosed: (name: string) => boolean): boolean {
  if (inside.includes("=")) return false;
  const isElement = KNOWN.has(name) || /^[a-z]+[:-][\w:-]+$/.test(name) || inside.trim() === "/";
  if (!isElement) return !isClosed(name);
  const words = inside.split(/\s+/).filter((word) => word && !FLAG.test(word));
  // In "a<b and c>d", the name is a variable's, whatever else the text closes.
  if (name.length === 1 && (words.length > 1 || /[^\w/-]/.test(words[0] ?? ""))) return true;
  if (name === "option") return !["option", "select", "datalist"].some(isClosed);
  return (SWALLOWING.test(name) || (words.length > 0 && !VOID.test(name))) && !isClosed(name);
}

function lastClosings(html: string): Map<string, number> {
  const closings = new Map<string, number>();
  for (const { 1: name = "", index } of html.matchAll(/<\/([a-z][^\s/<>]*)/gi))
    closings.set(name.toLowerCase(), index);
  return closings;
}

function closingOf(html: string, name: string, from: number): number {
  const closing = new RegExp(`</${name}`, "gi");
  closing.lastIndex = from;
  return closing.exec(html)?.index ?? from;
}
