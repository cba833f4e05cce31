import { pageByCursor } from "../../entries/cursor.js";
import { withEagerPicture } from "../../platform/html/pictures.js";
import type { PublicVisit } from "../../platform/http/public-routes.js";
import { sitePage } from "../../platform/http/site-page.js";
import { dayStamp } from "../../platform/i18n/dates.js";
import { groupBy } from "../../platform/lists.js";
import { listGroups } from "../groups/group.js";
import { PLANET_SCOPE, planetTimeZone } from "../settings.js";
import { isListedIn, listSources } from "../subscriptions/subscription.js";
import { planetRoute, type PlanetView } from "./planet-route.js";
import { listRiver, type RiverItem } from "./river.js";

const ITEMS = 20;
const SOURCES_BESIDE = 60;
const MOST_LINKED = 10;

/** What stands beside every page of one river. */
const sidebar = ({ parts, freshness }: PublicVisit, view: PlanetView): Promise<object> =>
  parts.cache.remember(`planet sidebar ${view.group?.id ?? "main"}`, freshness, async (own) => {
    own.dependsOn(PLANET_SCOPE);
    own.dependsOn("site");
    const where = isListedIn(view.group);
    const sources = await listSources(parts, { where, limit: SOURCES_BESIDE + 1 });
    return {
      sources: sources.slice(0, SOURCES_BESIDE),
      hasMoreSources: sources.length > SOURCES_BESIDE,
      mostLinked: await listSources(parts, {
        where: `${where} and s.inbound_links > 0`,
        byRank: true,
        limit: MOST_LINKED,
      }),
      groups: await listGroups(parts),
    };
  });

function byDay(items: RiverItem[], timeZone: string): RiverItem[][] {
  const lazy = items.map((item) => ({
    ...item,
    html: item.html.replace(/<img (?![^>]*loading=)/g, '<img loading="lazy" '),
  }));
  return [...groupBy(lazy, ({ publishedAt }) => dayStamp(publishedAt, timeZone)).values()];
}

const river = planetRoute(
  { path: "/planet", query: ["before", "after"], personal: true },
  async (visit, view) => {
    const { parts, query, viewer } = visit;
    const { group } = view;
    const { entries, older, newer } = await pageByCursor(query, ITEMS, (range) =>
      listRiver(visit, { group, summaries: true, ...range }),
    );
    const timeZone = viewer?.person().timeZone ?? parts.settings.get(planetTimeZone);
    const link = (place: object): string => parts.urls.path("/planet", { group: group?.handle, ...place });
    const page = await sitePage(visit, "planet/river", {
      ...view,
      ...(await sidebar(visit, view)),
      path: "/planet",
      canonical: link({ before: query.before, after: query.after }),
      timeZone,
      days: byDay(entries, timeZone),
      pager: { previous: newer && link({ after: newer }), next: older && link({ before: older }) },
    });
    return { ...page, body: withEagerPicture(String(page.body)) };
  },
);

const allSources = planetRoute({ path: "/planet/subscriptions", personal: true }, async (visit, view) =>
  sitePage(visit, "planet/subscriptions", {
    ...view,
    path: "/planet",
    canonical: visit.parts.urls.path("/planet/subscriptions", { group: view.group?.handle }),
    sources: await listSources(visit.parts, { where: isListedIn(view.group) }),
  }),
);

export const planetPages = [river, allSources];
