import { entryDefaults, entryEvents, entryPagePanels } from "../entries/hooks.js";
import type { Feature } from "../platform/feature.js";
import { queueTask } from "../platform/jobs/worker.js";
import { headTags, pageBegins, websiteFields } from "../themes/rendering/template-page.js";
import { templateVariables } from "../themes/rendering/variables.js";
import { mainMenuPanels, settingsPanels, weblogLeftPublic } from "../weblogs/hooks.js";
import { applyDefaultsRoute, commentDefaults } from "./apply-defaults.js";
import { feedRoutes } from "./feeds.js";
import { formRoute } from "./form-route.js";
import { commentHeadTags } from "./head-tags.js";
import { memberCommentRoute } from "./member-route.js";
import { withdrawMentionsOf } from "./mentions/mention.js";
import { trackbackRoute } from "./mentions/trackback-in.js";
import { releaseTrackbacks, trackbackQueue } from "./mentions/trackback-out.js";
import { sendTrackbackRoute, trackbackPanel } from "./mentions/trackback-route.js";
import { verificationQueue, webmentionRoute } from "./mentions/webmention-in.js";
import { queueMentions, sendingQueue } from "./mentions/webmention-out.js";
import { moderationRoutes, pendingPanel } from "./moderation/routes.js";
import { thinSpam } from "./moderation/thin-spam.js";
import { isModerated, weblogTakesComments } from "./openness.js";
import { reformatCommentsQueue } from "./reformat-comments.js";
import { siteSettings, weblogSettings } from "./settings.js";
import { askForComments, commentVariables } from "./template-variables.js";
import { unsubscribeRoute } from "./unsubscribe.js";

export const comments: Feature = {
  routes: [...moderationRoutes, memberCommentRoute, sendTrackbackRoute, applyDefaultsRoute],
  publicRoutes: [formRoute, unsubscribeRoute, trackbackRoute, webmentionRoute, ...feedRoutes],
  settings: siteSettings,
  weblogSettings,
  tasks: [
    queueTask(verificationQueue),
    queueTask(sendingQueue),
    queueTask(trackbackQueue),
    queueTask(reformatCommentsQueue),
    thinSpam,
  ],
  subscriptions: [
    templateVariables.on(() => commentVariables),
    pageBegins.on((_parts, page) => askForComments(page)),
    websiteFields.on((parts, weblog) => ({
      allowComments: weblogTakesComments(parts, weblog),
      moderateComments: isModerated(parts, weblog),
    })),
    headTags.on((_parts, page) => commentHeadTags(page)),
    entryDefaults.on((_parts, { weblog }) => commentDefaults(weblog)),
    entryEvents.on(queueMentions),
    entryEvents.on(releaseTrackbacks),
    weblogLeftPublic.on(withdrawMentionsOf),
    entryPagePanels.on((_parts, visit) => trackbackPanel(visit)),
    mainMenuPanels.on((_parts, visit) => pendingPanel(visit)),
    settingsPanels.on((_parts, { weblog }) => ({
      view: "comments/defaults-panel",
      order: 10,
      data: commentDefaults(weblog),
    })),
  ],
};
