import { message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { globalAdmin } from "../platform/http/gates.js";
import { redirect, view } from "../platform/http/replies.js";
import { groupSettings } from "../platform/settings/setting.js";
import { changeSiteSettings } from "../platform/settings/site-settings.js";
import { isEnabled, planetSettings } from "./settings.js";
import { startTask } from "./start-task.js";
import { lastRuns } from "./tasks.js";

const PAGE = "/admin/planet";

// Its tab shows while Planet is off too, since this is where it is turned on.
const configuration = route(PAGE, globalAdmin, {
  tab: { area: "planet", order: 10, label: "planet.configuration" },
  show: async ({ parts }) =>
    view("planet/admin/configuration", {
      groups: groupSettings(parts, planetSettings),
      values: Object.fromEntries(planetSettings.map((each) => [each.key, parts.settings.get(each)])),
      isEnabled: isEnabled(parts),
      tasks: await lastRuns(parts),
    }),
  async submit({ parts, actor, body }) {
    await changeSiteSettings(parts, actor, body);
    return redirect(parts.urls.path(PAGE), message("common.saved"));
  },
});

const run = route(`${PAGE}/tasks/:name`, globalAdmin, {
  async submit({ parts, actor, param }) {
    await startTask(parts, actor, param("name"));
    return redirect(`${parts.urls.path(PAGE)}#tasks`);
  },
});

export const configurationRoutes = [configuration, run];
