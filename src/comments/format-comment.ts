import { decodeHTML } from "entities/decode";
import { LinkifyIt } from "linkify-it";
import { withDirections } from "../platform/html/direction.js";
import { escapeHtml, escapeText } from "../platform/html/escape.js";
import { sanitize } from "../platform/html/sanitize.js";
import type { Parts } from "../platform/parts.js";
import { autoformat } from "./settings.js";
import { readTypedMarkup } from "./typed-markup.js";

const BLOCK = /^<\/?(blockquote|dd|dl|dt|li|ol|p|pre|ul|br)\b/;
const HAS_BLOCKS = /<(blockquote|dl|ol|p|pre|ul)\b/;
// The link finder wants a space before an address, which Japanese and Chinese do not have.
const ADDRESS = /\bhttps?:\/\/(?:(?!&(?:lt|gt|quot);)[^\s<>"]){1,2000}/gi;

const linkFinder = new LinkifyIt({ urlAuth: true });

/** A comment's safe HTML. */
export const formatComment = (parts: Parts, content: string, isHtml: boolean): string =>
  commentHtml(content, { isHtml, autoformat: parts.settings.get(autoformat) });

export function commentHtml(content: string, options: { isHtml: boolean; autoformat: boolean }): string {
  const typed = content.replace(/\r\n?/g, "\n").trim();
  const html = sanitize(options.isHtml ? readTypedMarkup(typed) : escapeHtml(typed), "comment");
  return withDirections(options.autoformat ? sanitize(withBreaksAndLinks(html), "comment") : html);
}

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

/** Links the address that `found` begins with. What follows it is the sentence's, and may hold another. */
function asLink(found: string): string {
  const text = decodeHTML(found);
  const address = linkFinder.matchAtStart(text)?.raw.replace(/[!:]+$/, "");
  if (!address) return found;
  const rest = escapeText(text.slice(address.length)).replace(ADDRESS, asLink);
  return `<a href="${escapeHtml(address)}">${escapeText(address)}</a>${rest}`;
}

/** Links and addresses that are written out, each counted once. */
export const countLinks = (html: string): number =>
  html.match(/<a [^>]*>(?:[^<]*<\/a>)?|https?:\/\//gi)?.length ?? 0;
