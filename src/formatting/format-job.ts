import { LRUCache } from "lru-cache";
import { isWebUrl, MB } from "../platform/validation.js";
import type { CalloutTitles } from "./callout-titles.js";
import { findDropped, namesOf } from "./find-dropped.js";
import type { BookmarkLink, PluginContext } from "./plugins/plugin.js";
import { toHtml, type Formatted, type Source } from "./to-html.js";
import { paragraphWriter, runsTogether } from "./typed-paragraphs.js";

export interface HtmlJob extends Omit<PluginContext, "bookmarks"> {
  wanted: "html";
  source: Source;
  calloutTitles?: CalloutTitles | undefined;
  /** Whether to name what was dropped too. */
  tells?: boolean;
  /** Without `json`, the answer is "needsBookmarks" unless the thread has that edition. */
  bookmarks?: { edition: string; json?: string } | undefined;
}

export type FormatJob =
  HtmlJob | { wanted: "dropped"; source: Source } | { wanted: "paragraphs"; typed: string; opened: string };

export type HtmlResult = Formatted & { dropped: string[] };

export type FormatResult = HtmlResult | string[] | { written: string } | "needsBookmarks";

const MOST_JSON = 32 * MB;
const editions = new LRUCache<string, BookmarkLink[]>({ maxSize: MOST_JSON });

/** The work that may run on either thread. */
export async function performFormatJob(job: FormatJob): Promise<FormatResult> {
  if (job.wanted === "dropped") return findDropped(job.source);
  if (job.wanted === "paragraphs")
    return { written: runsTogether(job.typed) ? paragraphWriter(job.opened)(job.typed) : job.typed };
  const { source, locale, acronyms, calloutTitles } = job;
  const bookmarks = job.bookmarks ? linksOf(job.bookmarks) : [];
  if (!bookmarks) return "needsBookmarks";
  const dropped = new Set<string>();
  const context = { locale, acronyms, bookmarks, calloutTitles };
  return { ...(await toHtml(source, context, job.tells ? dropped : undefined)), dropped: namesOf(dropped) };
}

/** The same array for the same edition, since plugins keep what they make of it by that array. */
function linksOf({ edition, json }: { edition: string; json?: string }): BookmarkLink[] | undefined {
  const known = editions.get(edition);
  if (known || json === undefined) return known;
  const links = (JSON.parse(json) as BookmarkLink[]).filter(({ url }) => isWebUrl(url));
  editions.set(edition, links, { size: Math.min(json.length, MOST_JSON) });
  return links;
}
