import { publicCategories, type Category } from "../entries/categories/category.js";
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
    category: () =>
      withParent(page, {
        id: entry.categoryId,
        name: entry.categoryName,
        path: entry.categoryPath,
        url: urls.weblog(weblog, { catname: entry.categoryPath }),
      }),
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

export function categoryData(page: TemplatePage, category: Category): Dict {
  const { parts, weblog, view } = page;
  const { id, parentId, name, description, path, depth } = category;
  const url = parts.urls.weblog(weblog, { catname: path });
  return withParent(page, {
    id,
    parentId,
    name,
    description,
    path,
    depth,
    url,
    current: id === view.category?.id,
  });
}

export const categoriesOf = (page: TemplatePage): Category[] =>
  page.need("categories", (reading) => publicCategories(reading, page.weblog), []);

/** Unlike a lazy field, `parent` is not kept, as the first pass may lack the categories. */
function withParent(page: TemplatePage, data: Dict): Dict {
  function get(): Dict | undefined {
    const categories = categoriesOf(page);
    page.budget.spend(30 + categories.length / 2);
    const parentId = categories.find(({ id }) => id === data.id)?.parentId;
    const parent = categories.find(({ id }) => id === parentId);
    return parent && categoryData(page, parent);
  }
  return Object.defineProperty(data, "parent", { enumerable: true, get });
}
