import type { PublicResponse } from "../http/finished-response.js";
import { inertHeaders } from "../http/security-headers.js";
import type { FeedFormat } from "../urls.js";
import { writeAtom } from "./atom.js";
import type { Feed } from "./feed.js";
import { writeJsonFeed } from "./json-feed.js";
import { writeRss } from "./rss.js";

export const feedFormats = {
  rss: { name: "RSS", type: "application/rss+xml", write: writeRss },
  atom: { name: "Atom", type: "application/atom+xml", write: writeAtom },
  json: { name: "JSON Feed", type: "application/feed+json", write: writeJsonFeed },
} satisfies Record<FeedFormat, unknown>;

export const feedFormatNames = Object.keys(feedFormats) as FeedFormat[];

export const feedResponse = (format: FeedFormat, feed: Feed): PublicResponse => ({
  type: `${feedFormats[format].type}; charset=utf-8`,
  body: feedFormats[format].write(feed),
  headers: { ...inertHeaders, "Access-Control-Allow-Origin": "*" },
});
