import { siteChecked } from "../platform/checks.js";
import type { Feature } from "../platform/feature.js";
import { proofShown } from "../platform/http/closed.js";
import { sessionWanted } from "../platform/http/sessions.js";
import { mailWithheld } from "../platform/mail/mail-queue.js";
import { firstLoginRoutes } from "./first-login-routes.js";
import { limitSettings } from "./limits.js";
import { loginRoutes } from "./login-routes.js";
import { userOfProof } from "./client-login.js";
import { identifyUser, readSession } from "./login-session.js";
import { operatorLoginRoute } from "./operator-login.js";
import { profileRoutes } from "./profile-routes.js";
import { recoveryRoutes } from "./recovery-routes.js";
import { registerRoutes } from "./register-routes.js";
import { checkRegistration, registrationMode, registrationSettings } from "./registration-settings.js";
import { twoFactorFor } from "./required-two-factor.js";
import { securityRoutes } from "./security-routes.js";
import { hasLapsed } from "./sign-on/settings.js";
import { tidyAccounts } from "./tidy-task.js";
import { findUser } from "./user.js";

export const accounts: Feature = {
  middleware: identifyUser,
  routes: [
    ...loginRoutes,
    ...firstLoginRoutes,
    operatorLoginRoute,
    ...registerRoutes,
    ...recoveryRoutes,
    ...profileRoutes,
    ...securityRoutes,
  ],
  layoutData: (parts) => ({ isRegistrationClosed: registrationMode(parts) === "closed" }),
  settings: [...registrationSettings, twoFactorFor, ...limitSettings],
  tasks: [tidyAccounts],
  subscriptions: [
    sessionWanted.on(readSession),
    proofShown.on(userOfProof),
    siteChecked.on(checkRegistration),
    mailWithheld.on(async (parts, { to }) => {
      const user = await findUser(parts, to);
      return user !== undefined && (user.disabled || hasLapsed(parts, user));
    }),
  ],
};
