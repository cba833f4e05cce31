import { bookmarkLinks } from "../formatting/hooks.js";
import type { Feature } from "../platform/feature.js";
import { templateVariables } from "../themes/rendering/variables.js";
import { listLinks } from "./bookmark.js";
import { flavorRoute } from "./export-opml.js";
import { formRoutes } from "./form-routes.js";
import { listRoute } from "./list-route.js";
import { blogrollVariables } from "./template-data.js";

export const blogroll: Feature = {
  routes: [listRoute, ...formRoutes],
  publicRoutes: [flavorRoute],
  subscriptions: [
    templateVariables.on(() => blogrollVariables),
    bookmarkLinks.on((parts, { weblog }) => listLinks(parts, weblog)),
  ],
};
