import type { PublicResponse } from "../http/finished-response.js";
import { inertHeaders } from "../http/security-headers.js";
import type { Parts } from "../parts.js";
import type { FeedFormat } from "../urls.js";
import { asUri } from "./as-uri.js";
import { writeAtom, writeAtomItem } from "./atom.js";
import { dateFeed } from "./feed-dates.js";
import type { Enclosure, Feed, FeedItem } from "./feed.js";
import { writeJsonFeed, writeJsonItem } from "./json-feed.js";
import { writeRss, writeRssItem } from "./rss.js";

/** An item's addresses and its file's type may come from elsewhere, in any shape. */
function wellFormed({ enclosure, source, ...item }: FeedItem): FeedItem {
  const typeOf = ({ type }: Enclosure): string =>
    /^[\w.+-]+\/[\w.+-]+/.exec(type)?.[0] ?? "application/octet-stream";
  return {
    ...item,
    url: asUri(item.url),
    enclosure: enclosure && { ...enclosure, url: asUri(enclosure.url), type: typeOf(enclosure) },
    ...(source && { source: { ...source, homeUrl: asUri(source.homeUrl), feedUrl: asUri(source.feedUrl) } }),
  };
}

export const feedFormats = {
  rss: { name: "RSS", type: "application/rss+xml", write: writeRss, writeItem: writeRssItem },
  atom: { name: "Atom", type: "application/atom+xml", write: writeAtom, writeItem: writeAtomItem },
  json: { name: "JSON Feed", type: "application/feed+json", write: writeJsonFeed, writeItem: writeJsonItem },
} satisfies Record<FeedFormat, unknown>;

export const writeFeedItem = (format: FeedFormat, item: FeedItem, feed: Feed): string =>
  feedFormats[format].writeItem(wellFormed(item), feed);

export const feedFormatNames = Object.keys(feedFormats) as FeedFormat[];

/** `items` are the feed's, for a caller that has them written already. */
export function feedResponse(
  parts: Parts,
  format: FeedFormat,
  feed: Feed,
  items = feed.items.map((item) => writeFeedItem(format, item, feed)),
): PublicResponse {
  return {
    type: `${feedFormats[format].type}; charset=utf-8`,
    body: feedFormats[format].write(feed, items),
    headers: { ...inertHeaders, "Access-Control-Allow-Origin": "*" },
    date: (digest) => dateFeed(parts, feed.selfUrl, digest),
  };
}
