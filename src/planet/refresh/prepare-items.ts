import { createHash } from "node:crypto";
import { DAY } from "../../platform/clock.js";
import { Refusal } from "../../platform/errors.js";
import { withDirections } from "../../platform/html/direction.js";
import { absoluteLinks } from "../../platform/html/links.js";
import { escapeHtml } from "../../platform/html/escape.js";
import { excerpt, shorten } from "../../platform/html/plain-text.js";
import { sanitize } from "../../platform/html/sanitize.js";
import type { IncomingItem } from "../../platform/syndication/read/incoming-feed.js";
import { storable } from "../../platform/validation.js";
import type { PreparedItem } from "./match-items.js";

const digest = (text: string): string => createHash("sha256").update(text).digest("base64url").slice(0, 22);

const tidy = (text: string, length: number): string => storable(shorten(text, length));

// Programs write the year 1, or the first moment of 1970, where they have no date.
const isRealDate = (date: Date | undefined): date is Date =>
  date !== undefined &&
  date.getUTCFullYear() > 1000 &&
  date.getUTCFullYear() < 10_000 &&
  Math.abs(+date) > DAY;

function safeHtml({ contentHtml, base }: IncomingItem): string {
  try {
    const html = withDirections(sanitize(contentHtml, "outside"));
    return base ? absoluteLinks(html, base) : html;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // Markup that is nested too deep costs the item its formatting, and the feed nothing.
    return escapeHtml(excerpt(contentHtml, 2000));
  }
}

function prepare(item: IncomingItem): PreparedItem {
  const html = storable(safeHtml(item)).trim();
  const said = {
    guid: item.id ? tidy(item.id, 2000) : null,
    url: item.url ?? null,
    title: tidy(item.title, 500),
    author: tidy(item.author, 200),
    categories: item.categories.slice(0, 30).map((category) => tidy(category, 100)),
    enclosure: item.enclosure ? { ...item.enclosure, type: tidy(item.enclosure.type, 100) } : null,
    statedAt: [item.publishedAt, item.updatedAt].find(isRealDate) ?? null,
    textHash: html ? digest(html) : null,
  };
  return { ...said, html, hash: digest(JSON.stringify(said)) };
}

/** A feed's items as the Planet stores them: sanitised, and each only once. */
export function prepareItems(items: IncomingItem[]): PreparedItem[] {
  const prepared = new Map<string, PreparedItem>();
  for (const item of items.map(prepare)) {
    const key = item.guid ? JSON.stringify([item.guid, item.url, item.title]) : item.hash;
    if (!prepared.has(key) && (item.title || item.html || item.url || item.enclosure))
      prepared.set(key, item);
  }
  return [...prepared.values()];
}
