import { entryPagePanels } from "../entries/hooks.js";
import { may } from "../platform/actor.js";
import type { Feature } from "../platform/feature.js";
import { pageViewed } from "../platform/http/public-router.js";
import { frontPagePanels } from "../platform/http/site-page.js";
import { queueTask } from "../platform/jobs/worker.js";
import { shared, templateVariables } from "../themes/rendering/variables.js";
import { weblogLeftPublic } from "../weblogs/hooks.js";
import { countView } from "./count-view.js";
import { counterOf, startCounting } from "./counter.js";
import { extractLinkbacks, linkbackQueue } from "./linkbacks.js";
import { getReferrers, hotWeblogsPanel } from "./public-lists.js";
import { forgetOldDays } from "./reset.js";
import { referrerRoutes } from "./routes.js";
import { getLinkbacks } from "./shown-linkbacks.js";
import { forgetReferrersFrom } from "./write-hits.js";

export const referrers: Feature = {
  routes: referrerRoutes,
  settings: [extractLinkbacks],
  tasks: [queueTask(linkbackQueue), forgetOldDays],
  start: startCounting,
  subscriptions: [
    weblogLeftPublic.on(forgetReferrersFrom),
    pageViewed.on((parts, view) => {
      const counter = counterOf(parts);
      if (counter) countView(parts, counter.tally, view);
    }),
    entryPagePanels.on((_parts, { actor, weblog, entry }) =>
      entry.status === "published" && may(actor, weblog, "organise")
        ? { view: "referrers/entry-panel", order: 90 }
        : undefined,
    ),
    frontPagePanels.on((_parts, visit) => hotWeblogsPanel(visit)),
    templateVariables.on(() => ({ getReferrers: shared(getReferrers), getLinkbacks })),
  ],
};
