import RSS from "rss";
import { escapeHtml } from "../html/escape.js";
import { xmlSafe } from "../xml/write.js";
import { lastUpdate, type Feed, type FeedItem } from "./feed.js";

// The package writes one CDATA section for a text and mends only the first "]]>" in it.
const cdataSafe = (html: string): string => html.replaceAll("]]>", "]]&gt;");

export function writeRss(feed: Feed): string {
  const rss = new RSS({
    title: "",
    site_url: feed.homeUrl,
    feed_url: feed.selfUrl,
    language: feed.language,
    generator: "Platen",
    ...(feed.hubUrl && { hub: feed.hubUrl }),
    custom_namespaces: feed.podcast ? { itunes: "http://www.itunes.com/dtds/podcast-1.0.dtd" } : {},
    custom_elements: podcastElements(feed),
  });
  for (const item of feed.items) rss.item(itemOptions(item));
  const head = [
    `<title>${escapeText(feed.title)}</title>`,
    `<description>${escapeText(escapeHtml(feed.description || feed.title))}</description>`,
  ];
  // It also stamps the present as the build date, and cannot be told otherwise.
  return xmlSafe(rss.xml())
    .replace(/<title>.*?<\/description>/s, () => head.join(""))
    .replace(/<lastBuildDate>.*?</, `<lastBuildDate>${lastUpdate(feed).toUTCString()}<`)
    .replace(/<item><title><!\[CDATA\[No title\]\]><\/title>/g, "<item>");
}

// Character references are the one spelling that readers agree is plain text.
const escapeText = (text: string): string => text.replace(/[&<>]/g, (mark) => `&#x${mark.charCodeAt(0).toString(16)};`);

function itemOptions(item: FeedItem): RSS.ItemOptions {
  const { enclosure, summaryHtml, contentHtml } = item;
  return {
    title: "",
    description: cdataSafe(xmlSafe(summaryHtml || contentHtml)),
    url: item.url,
    guid: item.id,
    date: item.publishedAt,
    ...(enclosure && { enclosure: { url: enclosure.url, type: enclosure.type, size: enclosure.length } }),
    custom_elements: [
      { title: item.title },
      item.author && { "dc:creator": item.author },
      ...item.categories.map((category) => ({ category })),
      item.commentsUrl && { comments: item.commentsUrl },
      summaryHtml && contentHtml && { "content:encoded": contentHtml },
    ].filter(Boolean),
  };
}

function podcastElements({ podcast }: Feed): unknown[] {
  if (!podcast) return [];
  return [
    { "itunes:author": podcast.author },
    { "itunes:explicit": String(podcast.explicit) },
    podcast.imageUrl && { "itunes:image": { _attr: { href: podcast.imageUrl } } },
    podcast.category && { "itunes:category": { _attr: { text: podcast.category } } },
  ].filter(Boolean);
}
