import type { Feature } from "../platform/feature.js";
import { publicPage } from "../platform/http/public-routes.js";
import { feedFormatNames, feedResponse } from "../platform/syndication/feed-response.js";
import { publicWeblog } from "../weblogs/weblog.js";
import { FEED_QUERY, siteFeed, weblogFeed } from "./entry-feeds.js";
import { feedSize, largestFeed } from "./feed-settings.js";

const publicRoutes = feedFormatNames.flatMap((format) => [
  publicPage({
    path: `/${format}`,
    query: FEED_QUERY,
    respond: async (visit) => feedResponse(format, await siteFeed(visit, format)),
  }),
  publicPage({
    path: `/${format}/:handle`,
    query: FEED_QUERY,
    async respond(visit) {
      const weblog = await publicWeblog(visit, visit.param("handle"));
      const feed = weblog && (await weblogFeed(visit, weblog, format));
      return feed && feedResponse(format, feed);
    },
  }),
]);

export const feeds: Feature = { publicRoutes, settings: [feedSize, largestFeed] };
