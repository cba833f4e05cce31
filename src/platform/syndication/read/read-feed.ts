import { refuse } from "../../errors.js";
import { decodeText } from "../../xml/decode.js";
import { xmlSafe } from "../../xml/write.js";
import type { FeedSource, IncomingFeed } from "./incoming-feed.js";
import { readJsonFeed } from "./json-feed.js";
import { readXmlFeed } from "./xml-feed.js";

const FEED_ROOT = /^(?:[\w.-]+:)?(rss|rdf|feed)$/i;
// What PHP and its like print ahead of a feed when they have a complaint.
const COMPLAINT = /^(b|br|p|i|font|pre|div|span|strong|table|tr|td|th|a|script|style)$/i;

/**
 * Reads RSS, Atom or JSON Feed, told apart by content. It throws a `Refusal` that says where and why for a file
 * that is cut short, nested too deep or no feed. It is slow on long files, so a server runs it in a worker.
 */
export function readFeed(bytes: Buffer, source: FeedSource = {}): IncomingFeed {
  const text = xmlSafe(decodeText(bytes, source.contentType));
  const first = text.search(/\S/);
  if (first < 0) throw refuse("invalid", "feedReader.empty");
  if (text[first] === "{") return readJsonFeed(text.replace(/^\ufeff+/, ""), source);
  return readXmlFeed(text, findRoot(text), source);
}

function findRoot(text: string): number {
  let stranger: string | undefined;
  // Comments and the values of declared entities may hold tags of their own.
  const markup = /<!--[^]*?(?:-->|$)|<!ENTITY\s[^"'<>]*(?:"[^"]*"|'[^']*')|<([a-z][\w:.-]*)(?=[\s/>]|$)/gi;
  for (const { 1: name, index } of text.matchAll(markup)) {
    if (name === undefined) continue;
    if (FEED_ROOT.test(name)) return index;
    stranger ??= name;
    if (!COMPLAINT.test(name)) break;
  }
  if (!stranger) throw refuse("invalid", "feedReader.notAFeed");
  if (COMPLAINT.test(stranger) || /^(html|head|body|meta|title|link|h1|center)$/i.test(stranger))
    throw refuse("invalid", "feedReader.webPage");
  throw refuse("invalid", "feedReader.otherXml", { element: stranger.slice(0, 100) });
}
