import { entryEvents } from "../entries/hooks.js";
import type { Feature } from "../platform/feature.js";
import { isSiteClosed } from "../platform/settings/core-settings.js";
import { siteSettingsChanged } from "../platform/settings/site-settings.js";
import { feedAdditions } from "../weblogs/hooks.js";
import { mayBeTold } from "../weblogs/readers.js";
import { pingRoutes } from "./ping-routes.js";
import { hubUrl, pingSettings } from "./ping-settings.js";
import { pingsTask } from "./pings-task.js";
import { queuePingsForEntry } from "./queue-pings.js";
import { addInitialTargets } from "./targets.js";
import { tellHub, websubTask } from "./websub.js";

export const pings: Feature = {
  routes: pingRoutes,
  settings: pingSettings,
  tasks: [pingsTask, websubTask],
  subscriptions: [
    entryEvents.on(queuePingsForEntry),
    entryEvents.on(tellHub),
    siteSettingsChanged.on(addInitialTargets),
    feedAdditions.on((parts, { weblog }) => {
      const isTold = weblog ? mayBeTold(parts, weblog) : !isSiteClosed(parts);
      return { hubUrl: (isTold && parts.settings.get(hubUrl)) || undefined };
    }),
  ],
};
