import type { Feature } from "../platform/feature.js";
import { weblogCreated } from "../weblogs/hooks.js";
import { categoryRoutes } from "./categories/category-routes.js";
import { addFirstCategory } from "./categories/edit-categories.js";
import { entryRoutes } from "./entry-routes.js";
import { listRoute } from "./list-route.js";

export const entries: Feature = {
  routes: [listRoute, ...entryRoutes, ...categoryRoutes],
  subscriptions: [weblogCreated.on(addFirstCategory)],
};
