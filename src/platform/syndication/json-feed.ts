import { plainText } from "../html/plain-text.js";
import type { Feed } from "./feed.js";

export const writeJsonFeed = (feed: Feed): string =>
  JSON.stringify({
    version: "https://jsonfeed.org/version/1.1",
    title: feed.title,
    description: feed.description || undefined,
    language: feed.language,
    home_page_url: feed.homeUrl,
    feed_url: feed.selfUrl,
    hubs: feed.hubUrl ? [{ type: "WebSub", url: feed.hubUrl }] : undefined,
    items: feed.items.map(({ enclosure, ...item }) => ({
      id: item.id,
      url: item.url,
      title: item.title,
      summary: item.summaryHtml ? plainText(item.summaryHtml) : undefined,
      content_html: item.contentHtml || (item.summaryHtml ?? ""),
      date_published: item.publishedAt.toISOString(),
      date_modified: item.updatedAt.toISOString(),
      authors: item.author ? [{ name: item.author }] : undefined,
      tags: item.categories,
      attachments: enclosure && [
        { url: enclosure.url, mime_type: enclosure.type, size_in_bytes: enclosure.length || undefined },
      ],
    })),
  });
