import { publicCategories, type Category } from "../../entries/categories/category.js";
import type { PublicEntry } from "../../entries/public-entries.js";
import { leadFragmentsTo } from "../../formatting/fragment-links.js";
import { may } from "../../platform/actor.js";
import { shorten } from "../../platform/html/plain-text.js";
import { dayStamp } from "../../platform/i18n/dates.js";
import { directionOf } from "../../platform/i18n/letters.js";
import { Lazy, Safe, type Dict } from "../../templating/values.js";
import { digestFor } from "./entry-digest.js";
import { leadingPicture } from "./entry-pictures.js";
import type { TemplatePage } from "./template-page.js";

// Templates get data made for them, field by field, and never a database row.

export function entryData(page: TemplatePage, entry: PublicEntry): Dict {
  let data = page.entryData.get(entry);
  if (!data) {
    page.entryData.set(entry, (data = makeEntryData(page, entry)));
    // On its own page and among a search's results, an entry is not what it is in a list.
    const { kind, entries } = page.view;
    if (kind !== "entry" && kind !== "search" && entries.includes(entry))
      page.listedEntries.set(data, entry.id);
  }
  return data;
}

function makeEntryData(page: TemplatePage, entry: PublicEntry): Dict {
  const { parts, weblog, viewer, view } = page;
  const { urls } = parts;
  const permaLink = urls.entry(weblog, entry.anchor);
  const { enclosure, authorUsername } = entry;
  const isOnItsPage = view.kind === "entry" && view.entries[0]?.id === entry.id;
  const shown = (html: string): Lazy | Safe | "" =>
    html && (isOnItsPage ? new Safe(html) : new Lazy(() => new Safe(leadFragmentsTo(permaLink, html))));
  let leading: ReturnType<typeof leadingPicture>;
  const picture = (): typeof leading => (leading ??= leadingPicture(page, entry));
  return {
    id: entry.id,
    title: entry.title,
    displayTitle: entry.title,
    anchor: entry.anchor,
    permaLink,
    commentsLink: `${permaLink}#comments`,
    isPage: entry.kind === "page",
    summary: shown(entry.summaryHtml),
    text: shown(entry.textHtml),
    pubTime: entry.publishedAt,
    updateTime: entry.updatedAt,
    creator: {
      fullName: entry.authorName,
      userName: authorUsername,
      url: authorUsername && urls.author(weblog, authorUsername),
    },
    commentCount: entry.commentCount,
    allowComments: entry.allowComments,
    commentDays: entry.commentDays,
    enclosure: enclosure && { url: enclosure.url, type: enclosure.type, length: enclosure.length },
    rightToLeft: entry.rightToLeft,
    direction: directionOf(entry, weblog.locale),
    pinnedToMain: entry.pinned,
    plugins: entry.plugins,
    editUrl: may(viewer, weblog, "editAll") && urls.editor(weblog, `entries/${entry.id}`),
    category: new Lazy(() => ({
      id: entry.categoryId,
      name: entry.categoryName,
      path: entry.categoryPath,
      url: urls.weblog(weblog, { catname: entry.categoryPath }),
      parent: parentOf(page, entry.categoryId),
    })),
    tags: new Lazy(() => entry.tags.map((name) => ({ name, url: urls.tag(weblog, name) }))),
    imageUrl: new Lazy(() => picture()?.url),
    imageWidth: new Lazy(() => picture()?.width),
    imageHeight: new Lazy(() => picture()?.height),
    excerpt: new Lazy(() => shorten(digestFor(page, entry).opening, 240)),
    readingMinutes: new Lazy(() => digestFor(page, entry).minutes),
  };
}

/** The page's entries, grouped by the days of the weblog's time zone. */
export function daysData(page: TemplatePage, entries: Dict[]): Dict[] {
  page.budget.spend(entries.length * 100);
  const days: { date: Date; stamp: string; entries: Dict[] }[] = [];
  for (const entry of entries) {
    const date = entry.pubTime as Date;
    const stamp = dayStamp(date, page.weblog.timeZone);
    if (days.at(-1)?.stamp !== stamp) days.push({ date, stamp, entries: [] });
    days.at(-1)?.entries.push(entry);
  }
  return days;
}

export function categoryData(page: TemplatePage, category: Category): Dict {
  const { parts, weblog, view } = page;
  const { id, parentId, name, description, path, depth } = category;
  const url = parts.urls.weblog(weblog, { catname: path });
  const current = id === view.category?.id;
  return { id, parentId, name, description, path, depth, url, current, parent: parentOf(page, id) };
}

export const categoriesOf = (page: TemplatePage): Category[] =>
  page.need("categories", (reading) => publicCategories(reading, page.weblog), []);

const parentOf = (page: TemplatePage, categoryId: number): Lazy =>
  new Lazy(() => {
    const categories = categoriesOf(page);
    page.budget.spend(30 + categories.length / 2);
    const parentId = categories.find(({ id }) => id === categoryId)?.parentId;
    const parent = categories.find(({ id }) => id === parentId);
    return parent && categoryData(page, parent);
  });
