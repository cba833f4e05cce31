import type { Feature } from "../platform/feature.js";
import { movedTo, publicPage } from "../platform/http/public-routes.js";
import { publicWeblog } from "../weblogs/weblog.js";
import { sitemapRoutes } from "./sitemaps.js";
import { missingPage, weblogRoutes } from "./weblog-routes.js";

const shortAddress = publicPage({
  path: "/:handle",
  async respond(visit) {
    const weblog = await publicWeblog(visit, visit.param("handle"));
    return weblog && movedTo(visit.parts.urls.weblog(weblog));
  },
});

export const reader: Feature = {
  publicRoutes: [...weblogRoutes, ...sitemapRoutes, missingPage, shortAddress],
};
