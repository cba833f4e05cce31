import type { PublicResponse } from "../http/finished-response.js";
import { inertHeaders } from "../http/security-headers.js";
import type { FeedFormat } from "../urls.js";
import { writeAtom, writeAtomItem } from "./atom.js";
import type { Feed } from "./feed.js";
import { writeJsonFeed, writeJsonItem } from "./json-feed.js";
import { writeRss, writeRssItem } from "./rss.js";

export const feedFormats = {
  rss: { name: "RSS", type: "application/rss+xml", write: writeRss, writeItem: writeRssItem },
  atom: { name: "Atom", type: "application/atom+xml", write: writeAtom, writeItem: writeAtomItem },
  json: { name: "JSON Feed", type: "application/feed+json", write: writeJsonFeed, writeItem: writeJsonItem },
} satisfies Record<FeedFormat, unknown>;

export const feedFormatNames = Object.keys(feedFormats) as FeedFormat[];

/** `items` are the feed's, for a caller that has them written already. */
export const feedResponse = (
  format: FeedFormat,
  feed: Feed,
  items = feed.items.map((item) => feedFormats[format].writeItem(item, feed)),
): PublicResponse => ({
  type: `${feedFormats[format].type}; charset=utf-8`,
  body: feedFormats[format].write(feed, items),
  headers: { ...inertHeaders, "Access-Control-Allow-Origin": "*" },
});
