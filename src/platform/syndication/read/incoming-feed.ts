import type { Message } from "../../errors.js";
import type { Enclosure } from "../feed.js";

/** Titles and names are plain text on one line. Every address is absolute, and http or https. */
export interface IncomingItem {
  /** Its guid or id, if it has one. */
  id: string | undefined;
  url: string | undefined;
  title: string;
  author: string;
  publishedAt: Date | undefined;
  updatedAt: Date | undefined;
  /** Not sanitised. Empty unless the item has a summary besides its content. */
  summaryHtml: string;
  /** Not sanitised. */
  contentHtml: string;
  /** What relative links in the HTML start from: give it to `absoluteLinks` after sanitising. */
  base: string | undefined;
  categories: string[];
  enclosure: Enclosure | undefined;
}

export interface IncomingFeed {
  format: "rss" | "atom" | "json";
  title: string;
  description: string;
  language: string | undefined;
  homeUrl: string | undefined;
  selfUrl: string | undefined;
  /** In the order of the file. */
  items: IncomingItem[];
  /** With `salvage`, where the file broke off. The items are those that were complete. */
  cutShort?: Message;
}

export interface FeedSource {
  /** Where the bytes came from, for relative links. */
  url?: string | undefined;
  contentType?: string | null | undefined;
  /** For dates that name no zone. UTC unless given. */
  zone?: string | undefined;
  /** Take the complete items of an XML file that is cut short, instead of refusing it. */
  salvage?: boolean;
}

/** An item with nothing to show or to tell it by is no item. */
export const isSomething = (item: IncomingItem): boolean =>
  Boolean(item.id || item.url || item.title || item.contentHtml || item.enclosure);

/** A feed that gives only a summary has given its content. */
export const bodyOf = (
  summary: string,
  content: string,
): Pick<IncomingItem, "summaryHtml" | "contentHtml"> => ({
  summaryHtml: content && summary !== content ? summary : "",
  contentHtml: content || summary,
});

export function webAddress(link: string | undefined, base?: string): string | undefined {
  const url = link?.trim() ? URL.parse(link.trim(), base) : null;
  return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
}

export function enclosureOf(url: string | undefined, type?: string, length?: unknown): Enclosure | undefined {
  if (!url) return undefined;
  const bytes = Number(length);
  return {
    url,
    type: type || "application/octet-stream",
    length: Number.isSafeInteger(bytes) && bytes > 0 ? bytes : 0,
  };
}
