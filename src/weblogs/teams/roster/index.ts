import type { Feature } from "../../../platform/feature.js";
import { passwordsRoute } from "./reset-passwords.js";
import { rosterRoutes } from "./roster-routes.js";

export const roster: Feature = { routes: [...rosterRoutes, passwordsRoute] };
