import RSS from "rss";
import { escapeHtml } from "../html/escape.js";
import { xmlSafe } from "../xml/write.js";
import { asUri } from "./as-uri.js";
import { lastUpdate, type Feed, type FeedItem } from "./feed.js";

const END = "</channel></rss>";

// The package passes control characters through, so every text is cleaned on its way in.
export function writeRss(feed: Feed, items: string[]): string {
  const rss = new RSS({
    title: xmlSafe(feed.title),
    description: escapeHtml(xmlSafe(feed.description || feed.title)),
    site_url: feed.homeUrl,
    feed_url: feed.selfUrl,
    language: feed.language,
    generator: "Platen",
    webMaster: feed.contactEmail && xmlSafe(`${feed.contactEmail} (${feed.title.replace(/[()]/g, "")})`),
    hub: feed.hubUrl,
    custom_namespaces: feed.podcast ? { itunes: "http://www.itunes.com/dtds/podcast-1.0.dtd" } : {},
    custom_elements: podcastElements(feed),
  });
  // It stamps the present as the build date, which would change the ETag of an unchanged feed.
  const head = rss
    .xml()
    .replace(/(<generator>Platen<\/generator><lastBuildDate>)[^<]*/, `$1${lastUpdate(feed).toUTCString()}`);
  return head.slice(0, -END.length) + items.join("") + END;
}

/** The package writes only whole feeds, so the item is cut from a feed of one. */
export function writeRssItem(item: FeedItem): string {
  const whole = new RSS({ title: "-", site_url: "-", feed_url: "" }).item(itemOptions(item)).xml();
  return whole.slice(whole.indexOf("<item>"), -END.length);
}

function itemOptions({ enclosure, source, summaryHtml, contentHtml, ...item }: FeedItem): RSS.ItemOptions {
  return {
    title: xmlSafe(item.title),
    description: xmlSafe(summaryHtml || contentHtml),
    url: xmlSafe(item.url),
    guid: xmlSafe(item.id),
    date: item.publishedAt,
    author: xmlSafe(item.author),
    categories: item.categories.map(xmlSafe),
    enclosure: enclosure && {
      url: xmlSafe(enclosure.url),
      type: xmlSafe(enclosure.type),
      size: enclosure.length,
    },
    custom_elements: [
      item.commentsUrl && { comments: item.commentsUrl },
      source && { source: [{ _attr: { url: xmlSafe(source.feedUrl) } }, xmlSafe(source.title)] },
      summaryHtml && contentHtml && { "content:encoded": { _cdata: xmlSafe(contentHtml) } },
    ],
  };
}

function podcastElements({ podcast }: Feed): unknown[] {
  if (!podcast) return [];
  return [
    { "itunes:author": xmlSafe(podcast.author) },
    { "itunes:explicit": String(podcast.explicit) },
    podcast.imageUrl && { "itunes:image": { _attr: { href: asUri(podcast.imageUrl) } } },
    podcast.category && { "itunes:category": { _attr: { text: xmlSafe(podcast.category) } } },
  ];
}
