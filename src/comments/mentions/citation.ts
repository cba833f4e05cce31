import { DomUtils } from "htmlparser2";
import { shorten } from "../../platform/html/plain-text.js";
import { pageKey } from "./page-key.js";
import { hasWord, wordsOf, type Element } from "./markup.js";

/** What a page that links here says. All plain text. */
export interface Citation {
  name: string;
  title: string;
  content: string;
}

const LONGEST_EXCERPT = 500;
const BLOCK = /^(p|li|dd|td|div|blockquote|figcaption|section|article|h[1-6]|body)$/;

/** For a document that is not HTML, in which the address itself counts as a link. */
export function citationInText(text: string, url: string, permalink: string): Citation | undefined {
  const wanted = pageKey(permalink);
  const addresses = text.replaceAll("\\/", "/").match(/https?:\/\/[^\s"'<>\\]{1,2000}/g) ?? [];
  const isMentioned = addresses.some((address) => pageKey(address.replace(/[.,;)]{1,3}$/, "")) === wanted);
  return isMentioned ? { name: new URL(url).host, title: "", content: "" } : undefined;
}

/** Nothing if the page does not link to `permalink`. An address in a comment, a script or plain words is no link. */
export function citationInMarkup(elements: Element[], url: string, permalink: string): Citation | undefined {
  const wanted = pageKey(permalink);
  const base = URL.parse(elements.find(({ name }) => name === "base")?.attribs.href ?? "", url)?.href;
  const link = elements.find(({ name, attribs }) => {
    const address = /^(a|area)$/.test(name)
      ? attribs.href
      : /^(img|audio|video|source)$/.test(name) && attribs.src;
    return address && pageKey(address, base) === wanted;
  });
  if (!link) return undefined;

  const meta = (key: string): string | undefined =>
    elements.find(({ name, attribs }) => name === "meta" && (attribs.property ?? attribs.name) === key)
      ?.attribs.content;
  const post = closest(link, ({ attribs }) => hasWord(attribs.class, "h-entry"));
  const author = property(post, "p-author");
  const body = property(post, "e-content");
  const isReply = property(post, "u-in-reply-to") !== undefined;
  const content = isReply && body ? shorten(wordsOf(body), LONGEST_EXCERPT) : wordsAround(link);
  const heading = property(post, "p-name");
  // A note has no title but its text.
  const title =
    heading && heading === body ? "" : wordsOf(heading ?? elements.find(({ name }) => name === "title"));
  const name =
    wordsOf(property(author, "p-name") ?? author) ||
    meta("author") ||
    meta("og:site_name") ||
    new URL(url).host;
  return { name, title, content };
}

function closest(start: Element, test: (element: Element) => boolean): Element | undefined {
  for (let node = start.parent; node; node = node.parent) if ("attribs" in node && test(node)) return node;
  return undefined;
}

/** A microformat's own property, as against one of a card or citation inside it. */
function property(root: Element | undefined, name: string): Element | undefined {
  const isRoot = (element: Element): boolean =>
    element === root || /(^|\s)h-(card|cite|entry)\b/.test(element.attribs.class ?? "");
  const isOwn = (element: Element): boolean =>
    hasWord(element.attribs.class, name) && closest(element, isRoot) === root;
  return (root && DomUtils.findOne(isOwn, root.children)) ?? undefined;
}

function wordsAround(link: Element): string {
  const text = wordsOf(closest(link, ({ name }) => BLOCK.test(name)) ?? link);
  const start = text.indexOf(wordsOf(link)) - LONGEST_EXCERPT / 2;
  const isCut = start > 0 && text.length > LONGEST_EXCERPT;
  return shorten(isCut ? `…${text.slice(start).replace(/^\S{0,30} /, "")}` : text, LONGEST_EXCERPT);
}
