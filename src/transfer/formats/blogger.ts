import { refuse } from "../../platform/errors.js";
import { enclosureOf, webAddress } from "../../platform/syndication/read/incoming-feed.js";
import { htmlOf, looseText } from "../../platform/syndication/read/texts.js";
import { describeSize } from "../../platform/validation.js";
import { childElements, localName, textOf as textIn, type XmlElement } from "../../platform/xml/tree.js";
import {
  detached,
  filedUnder,
  listItems,
  skipped,
  type IncomingComment,
  type IncomingEntry,
  type OldList,
  type Reader,
  type ReadOptions,
} from "../incoming.js";
import { LARGEST_HELD } from "../limits.js";
import type { BundleFile } from "../reading/bundle.js";
import { textOf } from "../reading/text.js";
import { dateOf, slugIn } from "../reading/values.js";
import { xmlRecords } from "../reading/xml-records.js";

const FEEDS: OldList[] = [
  { address: "/feeds/posts/default", format: "atom" },
  { address: "/atom.xml", format: "atom" },
  { address: "/rss.xml", format: "rss" },
];

// Converters give the namespaces prefixes of their own.
const all = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  childElements(parent).filter((child) => localName(child.name) === name);

const field = (parent: XmlElement | undefined, name: string): string =>
  all(parent, name).map(textIn)[0]?.trim() ?? "";

const link = (entry: XmlElement, rel: string): XmlElement["attributes"] =>
  all(entry, "link").find(({ attributes }) => attributes.rel === rel)?.attributes ?? {};

const isKind = ({ attributes }: XmlElement): boolean => attributes.scheme?.endsWith("#kind") === true;

const kindOf = (entry: XmlElement): string =>
  (
    field(entry, "type") ||
    all(entry, "category").find(isKind)?.attributes.term?.split("#")[1] ||
    "post"
  ).toLowerCase();

const contentOf = (entry: XmlElement): string =>
  [...all(entry, "content"), ...all(entry, "summary")].map((each) => htmlOf(each, { isAtom: true }))[0] ?? "";

/** A comment may be known by its whole id or only by its number. */
const numberIn = (id: string | undefined): string | undefined => id && /(\d{1,40})$/.exec(id.slice(-40))?.[1];

/** The classic export and the one from Google Takeout. In both, comments are entries of their own, in any place. */
export function bloggerReader(file: BundleFile, { encoding, zone }: ReadOptions): Reader {
  const commentsByPost = new Map<string, Map<string, IncomingComment>>();
  return {
    format: "blogger",
    name: file.path,
    async *read() {
      yield* listItems(FEEDS);
      const posts = new Set<string>();
      let held = 0;
      for await (const record of xmlRecords(textOf(file, encoding), "feed")) {
        if (localName(record.name) !== "entry") continue;
        const kind = kindOf(record);
        const id = field(record, "id");
        const name = looseText(field(record, "title")) || id;
        if (/TRASHED|DELETED/i.test(field(record, "status"))) yield skipped(name, "import.skip.deleted");
        else if (kind === "post" || kind === "page") {
          posts.add(detached(id));
          const comments = (): IncomingComment[] => [...(commentsByPost.get(id)?.values() ?? [])];
          yield { type: "entry", entry: { ...entryOf(record, zone), kind, comments } };
        } else if (kind === "comment") {
          const post = detached(
            field(record, "parent") || all(record, "in-reply-to")[0]?.attributes.ref?.trim() || "",
          );
          const comment = detached(commentOf(record, zone));
          if ((held += comment.content.length + 500) > LARGEST_HELD)
            throw refuse("tooLarge", "import.tooManyComments", { limit: describeSize(LARGEST_HELD) });
          const ofPost = commentsByPost.get(post) ?? new Map<string, IncomingComment>();
          commentsByPost.set(post, ofPost.set(comment.key, comment));
        } else yield skipped(id.replace(/^tag:blogger[^.]*\.[^.]*\./, ""), "import.skip.design");
      }
      for (const [post, comments] of commentsByPost) {
        if (posts.has(post)) continue;
        for (const { name } of comments.values()) yield skipped(name, "import.skip.strayComment");
      }
    },
  };
}

function entryOf(entry: XmlElement, zone: string): Omit<IncomingEntry, "kind"> {
  const status = field(entry, "status").toUpperCase();
  const isDraft = status
    ? !/^(LIVE|SCHEDULED)$/.test(status)
    : field(all(entry, "control")[0], "draft") === "yes";
  const address = link(entry, "alternate").href ?? field(entry, "filename");
  const labels = all(entry, "category").filter((each) => !isKind(each));
  const { href, type, length } = link(entry, "enclosure");
  return {
    key: `blogger ${field(entry, "id")}`,
    feedId: field(entry, "id"),
    status: isDraft ? "draft" : "published",
    title: looseText(field(entry, "title")),
    anchor: slugIn(address),
    byline: looseText(field(all(entry, "author")[0], "name")),
    publishedAt: dateOf(field(entry, "published"), zone),
    createdAt: dateOf(field(entry, "created"), zone),
    updatedAt: dateOf(field(entry, "updated"), zone),
    ...filedUnder(labels.flatMap(({ attributes }) => attributes.term || [])),
    enclosure: enclosureOf(webAddress(href), type, length),
    addresses: [address],
    base: webAddress(address),
    body: () => ({ text: contentOf(entry).replace(/<a name=["']more["']><\/a>/, "<!--more-->") }),
  };
}

function commentOf(entry: XmlElement, zone: string): IncomingComment {
  const [author] = all(entry, "author");
  const id = field(entry, "id");
  const email = field(author, "email");
  const status = field(entry, "status").toUpperCase();
  const parent = numberIn(field(entry, "inreplyto") || link(entry, "related").href);
  return {
    key: `blogger ${numberIn(id) ?? id}`,
    parentKey: parent && `blogger ${parent}`,
    kind: "comment",
    name: looseText(field(author, "name")),
    email: email === "noreply@blogger.com" ? "" : email,
    url: field(author, "uri"),
    content: contentOf(entry),
    isHtml: true,
    postedAt: dateOf(field(entry, "published"), zone),
    status: status === "" || status === "LIVE" ? "approved" : status.includes("SPAM") ? "spam" : "pending",
  };
}
