import { element, XML_DECLARATION } from "../xml/write.js";
import { lastUpdate, type Feed, type FeedItem } from "./feed.js";

export const writeAtom = (feed: Feed, items: string[]): string =>
  XML_DECLARATION +
  element("feed", { xmlns: "http://www.w3.org/2005/Atom", "xml:lang": feed.language }, [
    element("id", {}, feed.id),
    element("title", {}, feed.title),
    feed.description && element("subtitle", {}, feed.description),
    element("updated", {}, lastUpdate(feed).toISOString()),
    element("link", { rel: "alternate", type: "text/html", href: feed.homeUrl }),
    element("link", { rel: "self", type: "application/atom+xml", href: feed.selfUrl }),
    feed.hubUrl && element("link", { rel: "hub", href: feed.hubUrl }),
    feed.contactEmail &&
      element("author", {}, [element("name", {}, feed.title), element("email", {}, feed.contactEmail)]),
    element("generator", {}, "Platen"),
    ...items,
  ]);

export const writeAtomItem = ({ enclosure, source, ...item }: FeedItem, feed: Feed): string =>
  element("entry", {}, [
    element("id", {}, item.id),
    element("title", {}, item.title),
    element("author", {}, [element("name", {}, item.author || feed.title)]),
    element("published", {}, item.publishedAt.toISOString()),
    element("updated", {}, item.updatedAt.toISOString()),
    element("link", { rel: "alternate", type: "text/html", href: item.url }),
    item.commentsUrl && element("link", { rel: "replies", type: "text/html", href: item.commentsUrl }),
    enclosure &&
      element("link", {
        rel: "enclosure",
        href: enclosure.url,
        type: enclosure.type,
        length: enclosure.length || null,
      }),
    source &&
      element("source", {}, [
        element("title", {}, source.title),
        source.homeUrl && element("link", { rel: "alternate", type: "text/html", href: source.homeUrl }),
        element("link", { rel: "self", href: source.feedUrl }),
      ]),
    ...item.categories.map((term) => element("category", { term })),
    item.summaryHtml && element("summary", { type: "html" }, item.summaryHtml),
    element("content", { type: "html" }, item.contentHtml || (item.summaryHtml ?? "")),
  ]);
