import type { Feature } from "../platform/feature.js";
import { siteTabs } from "../platform/http/site-page.js";
import { siteSettingsChanged } from "../platform/settings/site-settings.js";
import { directory } from "./directory.js";
import { frontPage } from "./front-page.js";
import { noteNewAbsoluteUrl } from "./known-addresses.js";
import { readingRoute } from "./newest-entries.js";
import { teamPages } from "./teams/index.js";

export const site: Feature = {
  routes: [readingRoute, ...teamPages],
  publicRoutes: [frontPage, directory],
  subscriptions: [
    siteSettingsChanged.on(noteNewAbsoluteUrl),
    siteTabs.on(() => ({ label: "site.recentEntries", path: "/", order: 10 })),
    siteTabs.on(() => ({ label: "site.weblogs", path: "/weblogs", order: 20 })),
  ],
};
