import type { Feature } from "../platform/feature.js";
import { defaultPlugins, offeredPlugins } from "./plugin-settings.js";
import { spellingRoutes } from "./spelling/spelling-routes.js";

export const formatting: Feature = {
  routes: spellingRoutes,
  settings: [offeredPlugins],
  weblogSettings: [defaultPlugins],
};
