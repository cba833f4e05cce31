import type { Feature } from "../platform/feature.js";
import { publicPage, siteReaders, users } from "../platform/http/public-routes.js";
import { feedFormatNames } from "../platform/syndication/feed-response.js";
import { keyForFeeds, weblogReaders } from "../weblogs/readers.js";
import { feedAddressesRoute } from "./addresses-route.js";
import { FEED_QUERY, readingFeed, siteFeed, weblogFeed } from "./entry-feeds.js";
import { feedSize, largestFeed } from "./feed-settings.js";

const publicRoutes = feedFormatNames.flatMap((format) => [
  publicPage({
    path: `/${format}`,
    gate: siteReaders,
    keyFor: keyForFeeds,
    query: FEED_QUERY,
    respond: (visit) => siteFeed(visit, format),
  }),
  publicPage({
    path: `/${format}/:handle`,
    gate: weblogReaders,
    keyFor: keyForFeeds,
    query: FEED_QUERY,
    respond: (visit) => weblogFeed(visit, visit.weblog, format),
  }),
  publicPage({
    path: `/feeds/${format}`,
    gate: users,
    keyFor: keyForFeeds,
    query: FEED_QUERY,
    respond: (visit) => readingFeed(visit, format),
  }),
]);

export const feeds: Feature = {
  publicRoutes,
  routes: [feedAddressesRoute],
  settings: [feedSize, largestFeed],
};
