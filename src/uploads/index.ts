import { entriesImported, entrySaved } from "../entries/hooks.js";
import { htmlFormatted } from "../formatting/hooks.js";
import { siteChecked } from "../platform/checks.js";
import type { Feature } from "../platform/feature.js";
import { queueTask } from "../platform/jobs/worker.js";
import { logoChoices } from "../themes/appearance/appearance.js";
import { shared, templateVariables } from "../themes/rendering/variables.js";
import { feedAdditions, weblogDeleted } from "../weblogs/hooks.js";
import { checkNamedUploads, checkUploads } from "./check-uploads.js";
import { removalQueue, removeWeblogFiles } from "./delete-uploads.js";
import { mediacastPanel, mediacastSubmitted } from "./mediacast/entry-form.js";
import { podcastSettings, podcastTags } from "./mediacast/podcast.js";
import { getMedia } from "./mediacast/template-data.js";
import { responsivePictures } from "./pictures/responsive-pictures.js";
import { copiesQueue } from "./pictures/sizes.js";
import { sizeVariables } from "./pictures/template-data.js";
import { refreshQueue } from "./refresh-entries.js";
import { resourceRoute } from "./serve-upload.js";
import { sweepTask } from "./sweep.js";
import { uploadRoutes } from "./upload-routes.js";
import { uploadSettings } from "./upload-rules.js";
import { namesOfType } from "./upload.js";
import { addUses, recordUses } from "./uses.js";

export const uploads: Feature = {
  routes: uploadRoutes,
  publicRoutes: [resourceRoute],
  settings: uploadSettings,
  weblogSettings: podcastSettings,
  tasks: [sweepTask, queueTask(removalQueue), queueTask(refreshQueue), queueTask(copiesQueue)],
  subscriptions: [
    siteChecked.on(checkUploads),
    siteChecked.on(checkNamedUploads),
    weblogDeleted.on(removeWeblogFiles),
    entrySaved.on(recordUses),
    entriesImported.on(addUses),
    htmlFormatted.on(responsivePictures),
    logoChoices.on((parts, weblog) => namesOfType(parts, weblog, "image/%")),
    mediacastPanel,
    mediacastSubmitted,
    feedAdditions.on(podcastTags),
    templateVariables.on(() => ({ getMedia: shared(getMedia), ...sizeVariables })),
  ],
};
