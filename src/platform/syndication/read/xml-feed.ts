import { message, refuse, Refusal } from "../../errors.js";
import { lineAt } from "../../xml/repair.js";
import { childElements, childrenNamed, localName, readXml, type XmlElement } from "../../xml/tree.js";
import { isSomething, webAddress, type FeedSource, type IncomingFeed } from "./incoming-feed.js";
import { authorOf, firstLine, linkOf, readItem } from "./xml-item.js";

// Atom's elements go by the same bare names as those of RSS, so that one reader serves both.
const PREFIXES: [RegExp, string][] = [
  [/w3\.org\/2005\/atom|purl\.org\/atom\/ns/i, ""],
  [/purl\.org\/rss\/1\.0\/?$|my\.netscape\.com\/rdf|userland\.com\/rss/i, ""],
  [/purl\.org\/rss\/1\.0\/modules\/content/i, "content:"],
  [/purl\.org\/dc\//i, "dc:"],
  [/search\.yahoo\.com\/mrss/i, "media:"],
  [/itunes\.com\/dtds/i, "itunes:"],
  [/w3\.org\/1999\/xhtml/i, "xhtml:"],
];

const prefixFor = (namespace: string): string | undefined =>
  PREFIXES.find(([pattern]) => pattern.test(namespace))?.[1];

const isItem = (name: string): boolean => /^(item|entry)$/.test(localName(name));

/** Items are found inside one another, and beside the channel as well as in it. */
const itemsIn = (parent: XmlElement): XmlElement[] =>
  childElements(parent).flatMap((child) => {
    if (isItem(child.name)) return [child, ...itemsIn(child)];
    return child.name === "channel" || child.name === "items" ? itemsIn(child) : [];
  });

/** RSS 0.9x, 1.0 and 2.0, and Atom 0.3 and 1.0. The root element begins at `start`. */
export function readXmlFeed(text: string, start: number, source: FeedSource): IncomingFeed {
  const { root, unclosed } = readXml(text, { start, prefixFor, url: source.url });
  const ending = (): ReturnType<typeof message> =>
    message("feedReader.cutShort", { line: lineAt(text, text.length), element: unclosed.at(-1) ?? "rss" });
  if (!root) throw new Refusal("invalid", ending());

  const isAtom = localName(root.name) === "feed";
  const [ownChannel] = childrenNamed(root, "channel");
  const channel = ownChannel ?? root;
  const elements = itemsIn(root);
  if (localName(root.name) === "rdf" && !ownChannel && elements.length === 0)
    throw refuse("invalid", "feedReader.otherXml", { element: root.name });

  // Once the channel of an RSS file is closed, nothing is missing but the last end tag.
  const isWhole = unclosed.length === 0 || (unclosed.join() === "rss" && ownChannel !== undefined);
  const cutShort = isWhole ? undefined : ending();
  if (unclosed.some(isItem)) elements.pop();
  if (cutShort && !(source.salvage && elements.length > 0)) throw new Refusal("invalid", cutShort);

  const homeUrl = linkOf(channel, "alternate", source.url);
  const selfUrl = linkOf(channel, "self", source.url);
  const context = {
    isAtom,
    zone: source.zone,
    // Atom's relative links start from the feed's address. RSS has no rule, and its writers mean the site's.
    base: webAddress(isAtom ? (source.url ?? selfUrl ?? homeUrl) : (homeUrl ?? source.url)),
    author: authorOf(channel),
  };
  return {
    format: isAtom ? "atom" : "rss",
    title: firstLine(channel, context, "title", "dc:title"),
    description: firstLine(channel, context, "description", "subtitle", "tagline"),
    language: firstLine(channel, context, "language", "dc:language") || root.attributes["xml:lang"],
    homeUrl,
    selfUrl,
    items: elements.map((element) => readItem(element, context)).filter(isSomething),
    ...(cutShort && { cutShort }),
  };
}
