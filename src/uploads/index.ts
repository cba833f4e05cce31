import { entrySaved } from "../entries/hooks.js";
import type { Feature } from "../platform/feature.js";
import { queueTask } from "../platform/jobs/queue.js";
import { weblogDeleted } from "../weblogs/hooks.js";
import { removalQueue, removeWeblogFiles } from "./delete-uploads.js";
import { resourceRoute } from "./serve-upload.js";
import { sweepTask } from "./sweep.js";
import { uploadRoutes } from "./upload-routes.js";
import { uploadSettings } from "./upload-rules.js";
import { recordUses } from "./uses.js";

export const uploads: Feature = {
  routes: uploadRoutes,
  publicRoutes: [resourceRoute],
  settings: uploadSettings,
  tasks: [sweepTask, queueTask(removalQueue)],
  subscriptions: [weblogDeleted.on(removeWeblogFiles), entrySaved.on(recordUses)],
};
