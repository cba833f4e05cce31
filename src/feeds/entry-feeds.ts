import { categoryScope } from "../entries/categories/category.js";
import { movedCategoryPath } from "../entries/categories/former-paths.js";
import {
  freshnessOf,
  listPublicEntries,
  type EntryFilter,
  type PublicEntry,
} from "../entries/public-entries.js";
import { wantedTag } from "../entries/tags.js";
import { withoutNoteMarks } from "../platform/html/note-marks.js";
import type { Part } from "../platform/cache/cache.js";
import { found } from "../platform/errors.js";
import type { PublicResponse } from "../platform/http/finished-response.js";
import { isWorthAPiece } from "../platform/http/gzip-pieces.js";
import { feedResponse, writeFeedItem } from "../platform/syndication/feed-response.js";
import { absoluteLinks } from "../platform/html/links.js";
import { escapeHtml } from "../platform/html/escape.js";
import { excerpt, plainText } from "../platform/html/plain-text.js";
import { movedTo, type PublicVisit } from "../platform/http/public-routes.js";
import { siteAdminEmail, siteDescription, siteLocale, siteName } from "../platform/settings/core-settings.js";
import { LONG_AGO, type Feed, type FeedItem } from "../platform/syndication/feed.js";
import { distinctIds, idWithin, isAtomId } from "../platform/syndication/ids.js";
import type { FeedFormat } from "../platform/urls.js";
import { idFrom, MB } from "../platform/validation.js";
import { feedAdditions } from "../weblogs/hooks.js";
import { weblogsOfReader } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { feedSize, largestFeed } from "./feed-settings.js";
import { personalFeed, personalItem } from "./personal-feeds.js";

export const FEED_QUERY = ["catname", "tag", "count", "excerpts"];

const EXCERPT_LENGTH = 150;
const LONG_EXCERPT_LENGTH = 1000;

function boundsOf({ parts: { settings }, query }: PublicVisit): EntryFilter {
  const limit = Math.min(idFrom(query.count) || settings.get(feedSize), settings.get(largestFeed));
  // Feed readers give up on a huge feed, and the cache could not hold it.
  return { limit, mostBytes: 4 * MB };
}

/** The part of a feed's own address that says how much it holds. */
const extentOf = ({ query }: PublicVisit): { count: number | undefined; excerpts: true | undefined } => ({
  count: idFrom(query.count) || undefined,
  excerpts: query.excerpts === "true" || undefined,
});

/** A weblog's newest entries, narrowed by `?catname=` and `?tag=`. Nothing if there never was such a category. */
export async function weblogFeed(
  visit: PublicVisit,
  weblog: Weblog,
  format: FeedFormat,
): Promise<PublicResponse | undefined> {
  const { parts, query } = visit;
  const { urls } = parts;
  const wanted = wantedTag(query.tag, weblog.locale);
  const tag = wanted?.name;
  const addressIn = (catname?: string): string =>
    urls.feed(format, weblog, { catname, tag, ...extentOf(visit) });

  const scope = await categoryScope(visit, weblog, query.catname);
  if (!scope) {
    const catname = await movedCategoryPath(visit, weblog, query.catname);
    return catname ? movedTo(addressIn(catname)) : undefined;
  }
  const { category, categoryIds } = scope;

  const entries = await listPublicEntries(visit, { weblog, categoryIds, tag: wanted, ...boundsOf(visit) });
  const idOf = ({ uuid, feedId }: PublicEntry): string =>
    feedId && (format !== "atom" || isAtomId(feedId)) ? feedId : `urn:uuid:${uuid}`;
  const feed: Feed = {
    id:
      category || tag
        ? idWithin(weblog.uuid, `${category?.id ?? ""} ${tag ?? ""}`)
        : `urn:uuid:${weblog.uuid}`,
    title: [weblog.name, category?.name, tag].filter(Boolean).join(" · "),
    description: plainText(weblog.descriptionHtml),
    language: weblog.locale,
    homeUrl: urls.absolute(tag ? urls.tag(weblog, tag) : urls.weblog(weblog, { catname: category?.path })),
    selfUrl: urls.absolute(addressIn(category?.path)),
    createdAt: weblog.createdAt,
    items: entries.map((entry) => feedItem(visit, entry, idOf(entry))),
  };
  Object.assign(feed, ...(await feedAdditions.run(parts, { weblog, feed })));
  // The hub cannot be told of every pair of a category and a tag.
  if (category && tag) feed.hubUrl = undefined;
  return writeFeed(visit, format, feed, entries);
}

export async function siteFeed(visit: PublicVisit, format: FeedFormat): Promise<PublicResponse> {
  const { urls, settings, signer } = visit.parts;
  const entries = await listPublicEntries(visit, boundsOf(visit));
  const feed: Feed = {
    id: `urn:platen:site:${signer.key("site feed id").slice(0, 22)}`,
    title: settings.get(siteName),
    description: settings.get(siteDescription),
    language: settings.get(siteLocale),
    homeUrl: urls.absolute(urls.path("/")),
    selfUrl: urls.absolute(urls.feed(format, undefined, extentOf(visit))),
    contactEmail: settings.get(siteAdminEmail),
    createdAt: LONG_AGO,
    items: itemsOfSeveralWeblogs(visit, entries),
  };
  Object.assign(feed, ...(await feedAdditions.run(visit.parts, { weblog: undefined, feed })));
  return writeFeed(visit, format, feed, entries);
}

/** The newest entries of all the weblogs that the viewer belongs to. */
export async function readingFeed(visit: PublicVisit, format: FeedFormat): Promise<PublicResponse> {
  const { parts } = visit;
  const { urls, settings, signer } = parts;
  const reader = found(visit.viewer).person();
  const weblogIds = (await weblogsOfReader(parts, reader)).map(({ id }) => id);
  const entries = await listPublicEntries(visit, { weblogIds, ...boundsOf(visit) });
  const feed: Feed = {
    id: `urn:platen:reading:${signer.key(`reading feed id ${reader.id}`).slice(0, 22)}`,
    title: `${settings.get(siteName)} · ${parts.catalogue.translator(reader.locale)("reading.title")}`,
    description: "",
    language: reader.locale,
    homeUrl: urls.absolute(urls.path("/editor/reading")),
    selfUrl: urls.absolute(urls.path(`/feeds/${format}`, extentOf(visit))),
    createdAt: LONG_AGO,
    items: itemsOfSeveralWeblogs(visit, entries),
  };
  return writeFeed(visit, format, feed, entries);
}

/** Feeds share their written items, so that after a new post only that one is written and compressed. */
function writeFeed(
  visit: PublicVisit,
  format: FeedFormat,
  feed: Feed,
  entries: PublicEntry[],
): PublicResponse {
  if (visit.needsKeys) return writePersonalFeed(visit, format, feed, entries);
  const { entryParts } = visit.parts.cache;
  const { since = -1 } = visit.freshness;
  const kind = `${format} ${visit.query.excerpts === "true"} ${feed.language}`;
  const pieces: Part[] = [];
  const items = entries.map((entry, index) => {
    const item = feed.items[index] as FeedItem;
    // Atom names the feed as the author of an entry that has none.
    const key = `${kind} ${entry.id} ${item.id} ${entry.isCut} ${entry.authorName ? "" : feed.title}`;
    const kept = entryParts.peek(key)?.value;
    if (kept && isWorthAPiece(kept.text)) pieces.push(kept);
    if (kept) return kept.text;
    const content = contentOf(visit, entry, { url: item.url, language: feed.language });
    const text = writeFeedItem(format, { ...item, ...content }, feed);
    entryParts.put(key, { text, steps: 0 }, freshnessOf(entry, since));
    return text;
  });
  // The hub is not told of feeds of every length.
  const hubUrl = extentOf(visit).count ? undefined : feed.hubUrl;
  return { ...feedResponse(visit.parts, format, { ...feed, hubUrl }, items), pieces };
}

function writePersonalFeed(
  visit: PublicVisit,
  format: FeedFormat,
  feed: Feed,
  entries: PublicEntry[],
): PublicResponse {
  const { parts } = visit;
  const reader = found(visit.viewer).person();
  const items = entries.map((entry, index) => {
    const item = feed.items[index] as FeedItem;
    return personalItem(parts, reader, {
      ...item,
      ...contentOf(visit, entry, { url: item.url, language: feed.language }),
    });
  });
  return feedResponse(parts, format, personalFeed(parts, reader, { ...feed, items }, visit.param("handle")));
}

function contentOf(
  { parts, query }: PublicVisit,
  { summaryHtml, textHtml, isCut, rightToLeft }: PublicEntry,
  { url, language }: { url: string; language: string },
): Pick<FeedItem, "summaryHtml" | "contentHtml"> {
  const opening = (length: number): string =>
    escapeHtml(excerpt(withoutNoteMarks(summaryHtml || textHtml), length));
  if (query.excerpts === "true") return { contentHtml: opening(EXCERPT_LENGTH) };
  const directed = (html: string): string => (html && rightToLeft ? `<div dir="rtl">${html}</div>` : html);
  const whole = (html: string): string => directed(absoluteLinks(html, url));
  if (!isCut) return { summaryHtml: whole(summaryHtml), contentHtml: whole(textHtml) };
  const link = `<a href="${escapeHtml(url)}">${escapeHtml(parts.catalogue.translator(language)("weblog.readMore"))}</a>`;
  return { contentHtml: directed(`<p>${opening(LONG_EXCERPT_LENGTH)}</p><p>${link}</p>`) };
}

/** They do not get the ids from before an import, which two weblogs may share and these subscribers never knew. */
function itemsOfSeveralWeblogs(visit: PublicVisit, entries: PublicEntry[]): FeedItem[] {
  const ids = distinctIds(entries, ({ weblogId }) => weblogId);
  return entries.map((entry, index) => feedItem(visit, entry, ids[index] as string));
}

/** Its content is added when it is written. */
function feedItem(visit: PublicVisit, entry: PublicEntry, id: string): FeedItem {
  const { urls } = visit.parts;
  const url = urls.absolute(urls.entry(entry, entry.anchor));
  const { enclosure, publishedAt, updatedAt } = entry;
  return {
    contentHtml: "",
    id,
    url,
    title: entry.title,
    author: entry.authorName,
    publishedAt,
    // A scheduled entry was last saved before it appeared.
    updatedAt: updatedAt > publishedAt ? updatedAt : publishedAt,
    categories: [entry.categoryName, ...entry.tags],
    commentsUrl: entry.allowComments ? `${url}#comments` : undefined,
    enclosure: enclosure
      ? { ...enclosure, url: URL.parse(enclosure.url, url)?.href ?? enclosure.url }
      : undefined,
  };
}
