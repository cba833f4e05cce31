import { recordAudit } from "../../accounts/audit.js";
import type { Feature } from "../../platform/feature.js";
import { siteSettingsChanged } from "../../platform/settings/site-settings.js";
import { configurationRoutes } from "./configuration-routes.js";

export const globalAdmin: Feature = {
  routes: configurationRoutes,
  subscriptions: [
    siteSettingsChanged.on((tx, { actor, keys }) =>
      recordAudit(tx, actor, "settingsChanged", { keys: keys.join(", ") }),
    ),
  ],
};
