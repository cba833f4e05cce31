import type { Feature } from "../platform/feature.js";
import { listHeldForms } from "../platform/forms/held-forms.js";
import { mostWeblogs } from "./create-weblog.js";
import { deleteRoute } from "./delete-route.js";
import { mainMenuPanels } from "./hooks.js";
import { mainMenuRoutes } from "./main-menu-routes.js";
import { settingsRoute } from "./settings-route.js";
import { visibilitySettings } from "./visibility.js";
import { weblogMakers } from "./who-may-create.js";

export const weblogs: Feature = {
  routes: [...mainMenuRoutes, settingsRoute, deleteRoute],
  settings: [weblogMakers, mostWeblogs, ...visibilitySettings],
  subscriptions: [
    mainMenuPanels.on(async (parts, { actor }) => {
      const data = await listHeldForms(parts, actor.id);
      return data.length > 0 ? { view: "held-forms-panel", order: 0, data } : undefined;
    }),
  ],
};
