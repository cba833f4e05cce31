import { hasUsers } from "../accounts/user.js";
import { listPublicEntries, pageOfEntries, type PublicEntry } from "../entries/public-entries.js";
import { digestOf } from "../formatting/digest.js";
import { shorten } from "../platform/html/plain-text.js";
import { publicPage, siteReaders } from "../platform/http/public-routes.js";
import { orderedPanels } from "../platform/http/replies.js";
import { frontPagePanels, sitePage } from "../platform/http/site-page.js";
import { directionOf } from "../platform/i18n/letters.js";
import { MB } from "../platform/validation.js";
import { listedWeblogs } from "./directory.js";

const ENTRIES = 20;
const WEBLOGS = 10;

export const teaser = (entry: PublicEntry): object => ({
  ...entry,
  direction: directionOf(entry, entry.weblogLocale),
  excerpt: shorten(digestOf(entry).opening, 260),
});

export const frontPage = publicPage({
  path: "/",
  gate: siteReaders,
  query: ["before", "after"],
  personal: true,
  async respond(visit) {
    const { parts, query } = visit;
    const { entries, older, newer } = await pageOfEntries(visit, { limit: ENTRIES, mostBytes: MB }, query);
    const pinned = newer ? [] : await listPublicEntries(visit, { pinned: true, limit: 5, mostBytes: MB });
    const weblogs = await listedWeblogs(parts, 0, WEBLOGS + 1);
    return sitePage(visit, "site/front-page", {
      path: "/",
      pinned: pinned.map(teaser),
      entries: entries.filter(({ id }) => !pinned.some((each) => each.id === id)).map(teaser),
      pager: {
        previous: newer && parts.urls.path("/", { after: newer }),
        next: older && parts.urls.path("/", { before: older }),
      },
      weblogs: weblogs.slice(0, WEBLOGS),
      hasMoreWeblogs: weblogs.length > WEBLOGS,
      isNew: weblogs.length === 0 && !(await hasUsers(parts)),
      panels: orderedPanels(await frontPagePanels.run(parts, visit)),
    });
  },
});
