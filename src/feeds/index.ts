import type { Feature } from "../platform/feature.js";
import { publicPage, siteReaders } from "../platform/http/public-routes.js";
import { feedFormatNames } from "../platform/syndication/feed-response.js";
import { weblogReaders } from "../weblogs/readers.js";
import { FEED_QUERY, siteFeed, weblogFeed } from "./entry-feeds.js";
import { feedSize, largestFeed } from "./feed-settings.js";

const publicRoutes = feedFormatNames.flatMap((format) => [
  publicPage({
    path: `/${format}`,
    gate: siteReaders,
    query: FEED_QUERY,
    respond: (visit) => siteFeed(visit, format),
  }),
  publicPage({
    path: `/${format}/:handle`,
    gate: weblogReaders,
    query: FEED_QUERY,
    respond: (visit) => weblogFeed(visit, visit.weblog, format),
  }),
]);

export const feeds: Feature = { publicRoutes, settings: [feedSize, largestFeed] };
