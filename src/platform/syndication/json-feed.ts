import { withoutNoteMarks } from "../html/note-marks.js";
import { plainText } from "../html/plain-text.js";
import type { Feed, FeedItem } from "./feed.js";

export function writeJsonFeed(feed: Feed, items: string[]): string {
  const head = JSON.stringify({
    version: "https://jsonfeed.org/version/1.1",
    title: feed.title,
    description: feed.description || undefined,
    language: feed.language,
    home_page_url: feed.homeUrl,
    feed_url: feed.selfUrl,
    hubs: feed.hubUrl ? [{ type: "WebSub", url: feed.hubUrl }] : undefined,
  });
  return `${head.slice(0, -1)},"items":[${items.join()}]}`;
}

export const writeJsonItem = ({ enclosure, ...item }: FeedItem): string =>
  JSON.stringify({
    id: item.id,
    url: item.url,
    title: item.title,
    summary: item.summaryHtml ? plainText(withoutNoteMarks(item.summaryHtml)) : undefined,
    content_html: item.contentHtml || (item.summaryHtml ?? ""),
    date_published: item.publishedAt.toISOString(),
    date_modified: item.updatedAt.toISOString(),
    authors: item.author ? [{ name: item.author }] : undefined,
    tags: item.categories,
    attachments: enclosure && [
      { url: enclosure.url, mime_type: enclosure.type, size_in_bytes: enclosure.length || undefined },
    ],
  });
