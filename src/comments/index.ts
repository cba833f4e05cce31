import { entryDefaults } from "../entries/hooks.js";
import type { Feature } from "../platform/feature.js";
import { templateVariables } from "../themes/template-page.js";
import { weblogSetting } from "../weblogs/weblog.js";
import { feedRoutes } from "./feeds.js";
import { formRoute } from "./form-route.js";
import { memberCommentRoute } from "./member-route.js";
import { defaultAllowComments, defaultCommentDays, siteSettings, weblogSettings } from "./settings.js";
import { commentVariables } from "./template-variables.js";
import { unsubscribeRoute } from "./unsubscribe.js";

export const comments: Feature = {
  routes: [memberCommentRoute],
  publicRoutes: [formRoute, unsubscribeRoute, ...feedRoutes],
  settings: siteSettings,
  weblogSettings,
  subscriptions: [
    templateVariables.on((_parts, page) => commentVariables(page)),
    entryDefaults.on((_parts, { weblog }) => ({
      allowComments: weblogSetting(weblog, defaultAllowComments),
      commentDays: weblogSetting(weblog, defaultCommentDays),
    })),
  ],
};
