import type { Feature } from "../platform/feature.js";
import { loginRoutes } from "./login-routes.js";
import { identifyUser } from "./login-session.js";
import { profileRoutes } from "./profile-routes.js";
import { registerRoutes } from "./register-routes.js";

export const accounts: Feature = {
  middleware: identifyUser,
  routes: [...loginRoutes, ...registerRoutes, ...profileRoutes],
};
