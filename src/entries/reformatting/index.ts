import { defaultPlugins, onlyOffered } from "../../formatting/plugin-settings.js";
import type { Feature } from "../../platform/feature.js";
import { queueTask } from "../../platform/jobs/worker.js";
import { weblogSetting } from "../../weblogs/weblog.js";
import { entryDefaults } from "../hooks.js";
import { digestQueue } from "./digest-entries.js";
import { reformatAllQueue } from "./reformat-all.js";
import { reformatQueue } from "./reformat.js";

export const reformatting: Feature = {
  tasks: [queueTask(reformatQueue), queueTask(reformatAllQueue), queueTask(digestQueue)],
  subscriptions: [
    entryDefaults.on((parts, { weblog }) => ({
      plugins: onlyOffered(parts, weblogSetting(weblog, defaultPlugins)),
    })),
  ],
};
