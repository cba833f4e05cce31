import { escapeHtml } from "../platform/html/escape.js";
import { policies } from "../platform/html/policies.js";
import { sanitize } from "../platform/html/sanitize.js";
import type { Parts } from "../platform/parts.js";
import { autoformat } from "./settings.js";

const BLOCK = /^<\/?(blockquote|dd|dl|dt|li|ol|p|pre|ul|br)\b/;
const HAS_BLOCKS = /<(blockquote|dl|ol|p|pre|ul)\b/;
const ADDRESS = /\bhttps?:\/\/(?:(?!&(?:lt|gt|quot);)[^\s<>"]){1,2000}/gi;

/** A comment's safe HTML. */
export function formatComment(parts: Parts, content: string, isHtml: boolean): string {
  const typed = content.replace(/\r\n?/g, "\n").trim();
  const html = sanitize(isHtml ? withStrayTagsAsText(typed) : escapeHtml(typed), "comment");
  return parts.settings.get(autoformat) ? sanitize(withBreaksAndLinks(html), "comment") : html;
}

// Someone who writes `List<String>` means it to be read, and the sanitiser would drop it.
const withStrayTagsAsText = (html: string): string =>
  html.replace(/<(?:\/?([a-z][a-z\d]*)(?=>|\/>|\s[^<>]*>))?/gi, (start, name?: string) =>
    name && policies.outside.allowedTags.includes(name.toLowerCase()) ? start : `&lt;${start.slice(1)}`,
  );

/** Takes sanitised HTML, in which every `<` begins a tag. */
function withBreaksAndLinks(html: string): string {
  const isProse = !HAS_BLOCKS.test(html);
  const open = { pre: 0, code: 0, a: 0 };
  const pieces = html.split(/(<[^>]*>)/).map((piece, index, all) => {
    if (index % 2 === 1) {
      const [, slash, name] = /^<(\/?)(pre|code|a)\b/.exec(piece) ?? [];
      if (name) open[name as keyof typeof open] += slash ? -1 : 1;
      return piece;
    }
    if (open.pre > 0) return piece;
    let text = open.code + open.a > 0 ? piece : piece.replace(ADDRESS, asLink);
    if (BLOCK.test(all[index - 1] ?? "")) text = text.trimStart();
    if (BLOCK.test(all[index + 1] ?? "")) text = text.trimEnd();
    return text.replace(/\n\s*/g, (gap) =>
      !gap.includes("\n", 1) ? "<br>" : isProse && open.code + open.a === 0 ? "</p><p>" : "<br><br>",
    );
  });
  return isProse && html ? `<p>${pieces.join("")}</p>` : pieces.join("");
}

/** Leaves out the punctuation of the sentence around an address. */
function asLink(found: string): string {
  const trailing = found.includes("(") ? ".,:!?'" : ".,:!?')";
  let end = found.length;
  while (trailing.includes(found.charAt(end - 1))) end--;
  const address = found.slice(0, end);
  return `<a href="${address}">${address}</a>${found.slice(end)}`;
}

/** Links and addresses that are written out, each counted once. */
export const countLinks = (html: string): number =>
  html.match(/<a [^>]*>(?:[^<]*<\/a>)?|https?:\/\//gi)?.length ?? 0;
