import { Refusal } from "../../platform/errors.js";
import { readFeed } from "../../platform/syndication/read/read-feed.js";
import { serveWork } from "../../platform/workers/serve-work.js";
import { decodeText } from "../../platform/xml/decode.js";
import { feedLinks } from "./feed-links.js";
import type { FeedReading, FetchedBytes } from "./fetch-feed.js";
import { prepareItems } from "./prepare-items.js";

serveWork(({ bytes, url, contentType }: FetchedBytes): FeedReading => {
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  try {
    const feed = readFeed(body, { url, contentType, salvage: true });
    return { feed: { ...feed, items: prepareItems(feed.items) } };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const isPage = error.reason.key === "feedReader.webPage";
    return {
      reason: error.reason,
      links: isPage ? feedLinks(decodeText(body, contentType), url) : undefined,
    };
  }
});
