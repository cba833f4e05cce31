import { recordAudit } from "../../accounts/audit.js";
import { message } from "../../platform/errors.js";
import type { Feature } from "../../platform/feature.js";
import { warning } from "../../platform/http/notices.js";
import { mayExposePassword } from "../../platform/mail/mail-queue.js";
import { siteSettingsChanged } from "../../platform/settings/site-settings.js";
import { mainMenuPanels } from "../../weblogs/hooks.js";
import { configurationRoutes } from "./configuration-routes.js";
import { manyUsersRoutes } from "./many-users-routes.js";
import { reportRoutes } from "./report-routes.js";
import { statusWarnings } from "./status.js";
import { userRoutes } from "./user-routes.js";
import { weblogRoutes } from "./weblog-routes.js";

export const globalAdmin: Feature = {
  routes: [...configurationRoutes, ...manyUsersRoutes, ...userRoutes, ...weblogRoutes, ...reportRoutes],
  subscriptions: [
    siteSettingsChanged.on((tx, { actor, keys }) =>
      recordAudit(tx, actor, "settingsChanged", { keys: keys.join(", ") }),
    ),
    statusWarnings.on((parts) =>
      mayExposePassword(parts) ? warning(message("admin.mail.exposed")) : undefined,
    ),
    mainMenuPanels.on(async ({ db }, { actor }) => {
      if (!actor.isAdmin) return undefined;
      const [data] = await db("users").where({ awaiting: "approval", disabled: false }).count();
      return data?.count ? { view: "site/admin/approvals-panel", order: 40, data } : undefined;
    }),
  ],
};
