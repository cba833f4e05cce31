import type { PublicPage } from "../../platform/http/public-routes.js";
import { siteLocale } from "../../platform/settings/core-settings.js";
import { feedResponse } from "../../platform/syndication/feed-response.js";
import { LONG_AGO, type FeedItem } from "../../platform/syndication/feed.js";
import { distinctIds } from "../../platform/syndication/ids.js";
import type { FeedFormat } from "../../platform/urls.js";
import { idFrom } from "../../platform/validation.js";
import { planetRoute } from "./planet-route.js";
import { listRiver, type RiverItem } from "./river.js";

const USUAL_SIZE = 50;
const LARGEST_SIZE = 200;

const feedItem = (item: RiverItem, id: string, planetUrl: string): FeedItem => ({
  id,
  url: item.url ?? (item.sourceUrl || planetUrl),
  title: item.title,
  author: item.author || item.sourceName,
  publishedAt: item.publishedAt,
  updatedAt: item.updatedAt,
  contentHtml: item.html,
  categories: item.categories,
  enclosure: item.enclosure ?? undefined,
  source: { title: item.sourceName, homeUrl: item.sourceUrl, feedUrl: item.sourceFeedUrl },
});

const planetFeed = (format: FeedFormat): PublicPage =>
  planetRoute(
    { path: `/planet${format}`, query: ["count"] },
    async (visit, { group, title, description }) => {
      const { urls, settings, signer } = visit.parts;
      const address = (path: string, count?: number): string =>
        urls.absolute(urls.path(path, { group: group?.handle, count }));
      const count = idFrom(visit.query.count) || undefined;
      const limit = Math.min(count ?? USUAL_SIZE, LARGEST_SIZE);
      const items = await listRiver(visit, { group, limit });
      const ids = distinctIds(items, ({ id }) => id);
      return feedResponse(visit.parts, format, {
        id: `urn:platen:planet:${signer.key("planet feed id").slice(0, 22)}${group ? `:${group.id}` : ""}`,
        title,
        description,
        language: settings.get(siteLocale),
        homeUrl: address("/planet"),
        selfUrl: address(`/planet${format}`, count),
        createdAt: LONG_AGO,
        items: items.map((item, index) => feedItem(item, ids[index] as string, address("/planet"))),
      });
    },
  );

export const planetFeeds = [planetFeed("rss"), planetFeed("atom")];
