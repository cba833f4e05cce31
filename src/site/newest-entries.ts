import { pageOfEntries } from "../entries/public-entries.js";
import { Freshness } from "../platform/cache/freshness.js";
import { route } from "../platform/http/editor-routes.js";
import { loggedIn, type UserVisit } from "../platform/http/gates.js";
import { view } from "../platform/http/replies.js";
import { isSiteClosed } from "../platform/settings/core-settings.js";
import { MB } from "../platform/validation.js";
import { weblogsOfReader } from "../weblogs/readers.js";
import { teaser } from "./front-page.js";

const ENTRIES = 20;
const MOST_WEBLOGS_NAMED = 100;

/** For `site/newest-entries.njk`: a page of the entries of weblogs that the visitor may read. */
export async function newestEntries(
  { parts, req, query }: UserVisit,
  weblogs: { id: number }[],
): Promise<object> {
  const filter = { weblogIds: weblogs.map(({ id }) => id), limit: ENTRIES, mostBytes: MB };
  const { entries, older, newer } = await pageOfEntries({ parts, freshness: new Freshness() }, filter, query);
  return {
    entries: entries.map(teaser),
    weblogs: weblogs.slice(0, MOST_WEBLOGS_NAMED),
    moreWeblogs: weblogs.length - MOST_WEBLOGS_NAMED,
    pager: {
      previous: newer && parts.urls.path(req.path, { after: newer }),
      next: older && parts.urls.path(req.path, { before: older }),
    },
  };
}

export const readingRoute = route("/editor/reading", loggedIn, {
  tab: {
    area: "account",
    order: 15,
    label: "reading.title",
    // On a private site everyone needs the feed addresses that this page leads to.
    when: (parts, { roles }) =>
      isSiteClosed(parts) || roles.size > 1 || [...roles.values()].includes("reader"),
  },
  show: async (visit) =>
    view("site/reading", {
      ...(await newestEntries(visit, await weblogsOfReader(visit.parts, visit.actor))),
    }),
});
