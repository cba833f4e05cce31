import type { Feature } from "../platform/feature.js";
import { importsTask } from "./editor/imports-task.js";
import { transferRoutes } from "./editor/routes.js";
import { oldAddressRoutes, oldFrontPageQueries } from "./old-addresses.js";

export const transfer: Feature = {
  routes: transferRoutes,
  publicRoutes: oldAddressRoutes,
  tasks: [importsTask],
};

/** Listed before the site's front page, whose address it shares. */
export const oldPostIds: Feature = { publicRoutes: [oldFrontPageQueries] };
