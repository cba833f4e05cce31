import { listCategories } from "../../entries/categories/category.js";
import { usualFields } from "../../entries/entry-fields.js";
import { listPublicEntries, type PublicEntry, type Reading } from "../../entries/public-entries.js";
import { MB } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";

// A trial's entries carry marks, by which they are found on a page and told from a sidebar's links to the same ones.

/** In an entry's title, summary and address. Short, so that it outlasts `truncate`. */
export const ENTRY_MARK = "qzxj";

/** In its text. */
export const TEXT_MARK = "qzxk";

export type MarkedEntries = [newest: PublicEntry, ...older: PublicEntry[]];

const marked = (entry: PublicEntry): PublicEntry => ({
  ...entry,
  anchor: `${entry.anchor}-${ENTRY_MARK}`,
  title: `${ENTRY_MARK} ${entry.title}`,
  summaryHtml: entry.summaryHtml && `<p>${ENTRY_MARK}</p>${entry.summaryHtml}`,
  textHtml: `<p>${TEXT_MARK}</p>${entry.textHtml}`,
  digest: null,
});

/** The entries of the weblog's home page, or a made-up one if it has none yet. */
export async function markedEntries(reading: Reading, weblog: Weblog): Promise<MarkedEntries> {
  const filter = { weblog, limit: weblog.entriesPerPage, mostBytes: MB };
  const [newest, ...older] = await listPublicEntries(reading, filter);
  return [marked(newest ?? (await madeUpEntry(reading, weblog))), ...older.map(marked)];
}

async function madeUpEntry({ parts }: Reading, weblog: Weblog): Promise<PublicEntry> {
  const [category] = await listCategories(parts, weblog);
  const now = parts.clock.now();
  return {
    ...usualFields,
    id: 0,
    uuid: weblog.uuid,
    feedId: null,
    weblogId: weblog.id,
    handle: weblog.handle,
    weblogName: weblog.name,
    weblogLocale: weblog.locale,
    status: "published",
    anchor: "sample",
    title: "Sample",
    summaryHtml: "",
    textHtml: '<p>A sample. <img src="/sample.png" alt=""></p>',
    tags: ["sample"],
    categoryId: category?.id ?? 0,
    categoryName: category?.name ?? "",
    categoryPath: category?.path ?? "/",
    authorId: null,
    authorName: weblog.name,
    authorUsername: null,
    publishedAt: now,
    createdAt: now,
    updatedAt: now,
  };
}
