import type { Feature } from "../platform/feature.js";
import { deleteRoute } from "./delete-route.js";
import { mainMenuRoutes } from "./main-menu-routes.js";
import { settingsRoute } from "./settings-route.js";

export const weblogs: Feature = { routes: [...mainMenuRoutes, settingsRoute, deleteRoute] };
