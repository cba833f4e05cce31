import type { Feature } from "../../platform/feature.js";
import { siteSettingsChanged } from "../../platform/settings/site-settings.js";
import { adminRoutes } from "./admin-routes.js";
import { refuseLockout } from "./lockout.js";
import { linkRoute } from "./own-routes.js";
import { providerRoutes, SIGN_ON_PATH } from "./provider-routes.js";
import { recheckTask } from "./recheck.js";
import { hasLdap, hasOidc, providerName, signOnSettings, takesPasswords } from "./settings.js";

export const signOn: Feature = {
  routes: [...providerRoutes, ...adminRoutes, linkRoute],
  settings: signOnSettings,
  tasks: [recheckTask],
  layoutData: (parts) => ({
    signOn: {
      provider: hasOidc(parts) && providerName(parts),
      path: SIGN_ON_PATH,
      hasDirectory: hasLdap(parts),
      takesPasswords: takesPasswords(parts),
    },
  }),
  subscriptions: [
    siteSettingsChanged.on(async (tx, { keys, settings }) => {
      if (keys.some((key) => key.startsWith("signOn."))) await refuseLockout(tx, { ...tx, settings });
    }),
  ],
};
