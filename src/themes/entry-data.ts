import type { Category } from "../entries/categories/category.js";
import type { PublicEntry } from "../entries/public-entries.js";
import { hasRole } from "../platform/actor.js";
import { dayStamp } from "../platform/i18n/dates.js";
import { Safe, type Dict } from "../templating/values.js";
import { excerptOf, firstPicture, readingMinutes } from "./entry-digest.js";
import { withLazy } from "./lazy.js";
import type { TemplatePage } from "./template-page.js";

// Templates get data made for them, field by field, and never a database row.

const htmlOrEmpty = (html: string): Safe | "" => html && new Safe(html);

const made = new WeakMap<TemplatePage, Map<PublicEntry, Dict>>();

/** Made once for a page, so that what is dear is not paid for in every pass. */
export function entryData(page: TemplatePage, entry: PublicEntry): Dict {
  const known = made.get(page) ?? new Map<PublicEntry, Dict>();
  const data = known.get(entry) ?? makeEntryData(page, entry);
  made.set(page, known.set(entry, data));
  return data;
}

function makeEntryData(page: TemplatePage, entry: PublicEntry): Dict {
  const { parts, weblog, viewer, budget } = page;
  const { urls } = parts;
  const permaLink = urls.entry(weblog, entry.anchor);
  const { enclosure, authorUsername } = entry;
  const data = {
    id: entry.id,
    title: entry.title,
    displayTitle: entry.title,
    anchor: entry.anchor,
    permaLink,
    commentsLink: `${permaLink}#comments`,
    isPage: entry.kind === "page",
    summary: htmlOrEmpty(entry.summaryHtml),
    text: htmlOrEmpty(entry.textHtml),
    pubTime: entry.publishedAt,
    updateTime: entry.updatedAt,
    category: {
      id: entry.categoryId,
      name: entry.categoryName,
      path: entry.categoryPath,
      url: urls.weblog(weblog, { catname: entry.categoryPath }),
    },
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
    pinnedToMain: entry.pinned,
    plugins: entry.plugins,
    editUrl: hasRole(viewer, weblog, "author") && urls.editor(weblog, `entries/${entry.id}`),
  };
  return withLazy(data, {
    tags: () => entry.tags.map((name) => ({ name, url: urls.tag(weblog, name) })),
    imageUrl: () => firstPicture(entry, budget),
    excerpt: () => excerptOf(entry.summaryHtml || entry.textHtml, 240, budget),
    readingMinutes: () => readingMinutes(entry, budget),
  });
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

export function categoryData({ parts, weblog, view }: TemplatePage, category: Category): Dict {
  const { id, parentId, name, description, path, depth } = category;
  const url = parts.urls.weblog(weblog, { catname: path });
  return { id, parentId, name, description, path, depth, url, current: id === view.category?.id };
}
