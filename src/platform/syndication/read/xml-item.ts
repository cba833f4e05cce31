import { escapeHtml } from "../../html/escape.js";
import { childElements, childrenNamed, childText, textOf, type XmlElement } from "../../xml/tree.js";
import type { Enclosure } from "../feed.js";
import { bodyOf, enclosureOf, webAddress, type IncomingItem } from "./incoming-feed.js";
import { readDate } from "./read-date.js";
import { htmlOf, lineOf, looseText, personName } from "./texts.js";

interface FeedContext {
  isAtom: boolean;
  zone: string | undefined;
  base: string | undefined;
  author: string;
}

export const firstLine = (parent: XmlElement, context: FeedContext, ...names: string[]): string =>
  childrenNamed(parent, ...names)
    .map((element) => lineOf(element, context))
    .find(Boolean) ?? "";

const linksOf = (parent: XmlElement, relation: string): XmlElement[] =>
  childrenNamed(parent, "link", "atom:link").filter(
    ({ attributes }) => (attributes.rel?.toLowerCase() || "alternate") === relation,
  );

/** An RSS link comes first, then an Atom link to a page, then any other. */
export function linkOf(parent: XmlElement, relation: string, base?: string): string | undefined {
  const rank = ({ attributes: { href, type = "html" } }: XmlElement): number =>
    href === undefined ? 0 : type.includes("html") ? 1 : 2;
  return linksOf(parent, relation)
    .sort((a, b) => rank(a) - rank(b))
    .map((link) => webAddress(link.attributes.href ?? textOf(link), link.base ?? base))
    .find(Boolean);
}

export function authorOf(parent: XmlElement): string {
  const nameOf = (person: XmlElement): string =>
    personName(childElements(person).length > 0 ? (childText(person, "name") ?? "") : textOf(person));
  for (const tag of ["dc:creator", "author", "itunes:author"]) {
    const names = new Set(childrenNamed(parent, tag).map(nameOf).filter(Boolean));
    if (names.size > 0) return [...names].join(", ");
  }
  return "";
}

function permalinkOf(item: XmlElement): string | undefined {
  const [guid] = childrenNamed(item, "guid", "id");
  if (!guid) return webAddress(item.attributes["rdf:about"]);
  return guid.attributes.ispermalink?.toLowerCase() === "false" ? undefined : webAddress(textOf(guid));
}

function firstEnclosure(item: XmlElement, media: XmlElement, base?: string): Enclosure | undefined {
  const playable = childrenNamed(media, "media:content").filter(({ attributes }) =>
    /^(audio|video)\//.test(attributes.type ?? ""),
  );
  return [...childrenNamed(item, "enclosure"), ...linksOf(item, "enclosure"), ...playable]
    .map(({ attributes: { url, href, type, length, filesize }, base: ownBase }) =>
      enclosureOf(webAddress(url ?? href, ownBase ?? base), type, length ?? filesize),
    )
    .find(Boolean);
}

// Video sites describe an item with Media RSS alone.
function mediaHtml(media: XmlElement, context: FeedContext): string {
  const picture = webAddress(childrenNamed(media, "media:thumbnail")[0]?.attributes.url, context.base);
  const [description] = childrenNamed(media, "media:description", "itunes:summary", "itunes:subtitle");
  return (
    (picture ? `<p><img src="${escapeHtml(picture)}" alt=""></p>` : "") +
    (description ? htmlOf(description, context) : "")
  );
}

/** An RSS item or an Atom entry. Real feeds mix the two vocabularies, so both are looked for in each. */
export function readItem(item: XmlElement, context: FeedContext): IncomingItem {
  const date = (...names: string[]): Date | undefined =>
    childrenNamed(item, ...names)
      .map((element) => readDate(textOf(element), context.zone))
      .find(Boolean);
  const body = (...names: string[]): { html: string; base: string | undefined } | undefined =>
    childrenNamed(item, ...names)
      .map((element) => ({ html: htmlOf(element, context), base: element.base }))
      .find(({ html }) => html !== "");

  const [media = item] = childrenNamed(item, "media:group");
  const url = linkOf(item, "alternate", context.base) ?? permalinkOf(item);
  const summary = body("description", "summary", "dc:description");
  const content = body("content:encoded", "content", "xhtml:body");
  const categories = childrenNamed(item, "category", "dc:subject").map((category) =>
    looseText(category.attributes.label || category.attributes.term || textOf(category)),
  );
  return {
    id: childText(item, "guid", "id") ?? (item.attributes["rdf:about"] || undefined),
    url,
    title: firstLine(item, context, "title", "dc:title", "media:title"),
    author: authorOf(item) || childrenNamed(item, "source").map(authorOf).find(Boolean) || context.author,
    publishedAt: date(
      "pubdate",
      "published",
      "issued",
      "dc:issued",
      "dc:date",
      "created",
      "dc:created",
      "date",
    ),
    updatedAt: date("updated", "atom:updated", "modified", "dc:modified"),
    ...bodyOf(summary?.html ?? "", content?.html ?? (summary ? "" : mediaHtml(media, context))),
    base:
      (content ?? summary)?.base ?? webAddress(childText(item, "feedburner:origlink")) ?? url ?? context.base,
    categories: [...new Set(categories.filter(Boolean))],
    enclosure: firstEnclosure(item, media, context.base),
  };
}
