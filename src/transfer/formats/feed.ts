import { hash } from "node:crypto";
import { readFeed } from "../../platform/syndication/read/read-feed.js";
import { filedUnder, type ReadOptions } from "../incoming.js";
import { asContentType } from "../reading/text.js";
import { slugIn, usableDate } from "../reading/values.js";
import type { PlainEntry, WholeFile } from "./whole-file.js";

/** Any RSS, Atom or JSON feed. */
export function readFeedFile(bytes: Buffer, { zone, encoding }: ReadOptions): WholeFile {
  const feed = readFeed(bytes, { zone, contentType: asContentType(encoding), salvage: true });
  const entries = feed.items.map((item): PlainEntry => {
    const identity = item.id ?? item.url ?? hash("sha1", item.title + item.contentHtml);
    // Roller gives a category as its path.
    const path = item.categories[0]?.startsWith("/")
      ? item.categories[0].split("/").filter(Boolean)
      : undefined;
    return {
      // An id such as "17" is unique only within its feed.
      key: /^\w+:/.test(identity) ? identity : `${feed.homeUrl ?? feed.title} ${identity}`,
      // Without an id, podcast apps go by the file and other readers by the link.
      feedId:
        item.id ?? (/^(audio|video)\//.test(item.enclosure?.type ?? "") ? item.enclosure?.url : item.url),
      kind: "post",
      status: "published",
      title: item.title,
      anchor: slugIn(item.url),
      byline: item.author,
      publishedAt: usableDate(item.publishedAt ?? item.updatedAt),
      updatedAt: usableDate(item.updatedAt),
      ...filedUnder(item.categories),
      ...(path && { category: path.map((name) => ({ name })) }),
      enclosure: item.enclosure,
      addresses: item.url ? [item.url] : [],
      base: item.base ?? item.url ?? feed.homeUrl,
      body: { summary: item.summaryHtml, text: item.contentHtml },
    };
  });
  // A feed lists the newest first, and entries of one moment are shown last added first.
  const lists = feed.selfUrl ? [{ address: feed.selfUrl, format: feed.format }] : [];
  return { entries: entries.reverse(), lists, cutShort: feed.cutShort };
}
