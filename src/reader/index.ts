import type { Feature } from "../platform/feature.js";
import { permalinkInQuery, roller2Addresses, roller6Addresses } from "./roller-addresses.js";
import { sitemapRoutes } from "./sitemaps.js";
import { missingPage, weblogRoutes } from "./weblog-routes.js";

export const reader: Feature = {
  publicRoutes: [
    permalinkInQuery,
    ...weblogRoutes,
    ...sitemapRoutes,
    ...roller2Addresses,
    missingPage,
    roller6Addresses,
  ],
};
