import type { Feature } from "../platform/feature.js";
import { siteTabs } from "../platform/http/site-page.js";
import { queueTask } from "../platform/jobs/worker.js";
import { weblogCreated } from "../weblogs/hooks.js";
import { configurationRoutes } from "./configuration-routes.js";
import { groupRoutes } from "./groups/group-routes.js";
import { readAgainQueue } from "./refresh/read-again.js";
import { planetFeeds } from "./river/feeds.js";
import { planetPages } from "./river/pages.js";
import { isEnabled, planetSettings } from "./settings.js";
import { hostStartedTasks } from "./start-task.js";
import { opmlRoutes, publicOpml } from "./subscriptions/opml-routes.js";
import { subscriptionRoutes } from "./subscriptions/subscription-routes.js";
import { subscribeWeblogs } from "./subscriptions/subscription.js";
import { planetTasks } from "./tasks.js";

export const planet: Feature = {
  routes: [...configurationRoutes, ...opmlRoutes, ...subscriptionRoutes, ...groupRoutes],
  publicRoutes: [...planetPages, ...planetFeeds, publicOpml],
  settings: planetSettings,
  tasks: [...planetTasks, queueTask(readAgainQueue)],
  subscriptions: [
    siteTabs.on((parts) =>
      isEnabled(parts) ? { label: "planet.tab", path: "/planet", order: 30 } : undefined,
    ),
    weblogCreated.on(async (tx, { weblog }) => void (await subscribeWeblogs(tx, weblog))),
  ],
  start: hostStartedTasks,
};
