import { enclosureOf, webAddress } from "../../platform/syndication/read/incoming-feed.js";
import { looseText } from "../../platform/syndication/read/texts.js";
import { childrenNamed, childText, textOf as textIn, type XmlElement } from "../../platform/xml/tree.js";
import { WXR_ID_FIELD } from "../export/format.js";
import {
  detached,
  listItems,
  skipped,
  type IncomingCategory,
  type IncomingComment,
  type IncomingEntry,
  type Item,
  type OldList,
  type Reader,
  type ReadOptions,
} from "../incoming.js";
import type { BundleFile } from "../reading/bundle.js";
import { textOf } from "../reading/text.js";
import { dateOf, percentDecoded } from "../reading/values.js";
import { xmlRecords } from "../reading/xml-records.js";
import { withLeadingPicture } from "./embeds.js";
import { wordpressHtml, type Attachment } from "./wordpress-html.js";

const field = (element: XmlElement, ...names: string[]): string => childText(element, ...names) ?? "";

/** What the posts of a WordPress site refer to. A long export is split into files that share it. */
export class WordpressSite {
  home: string | undefined;
  readonly authors = new Map<string, string>();
  /** By slug and by name: a parent is given by either, depending on the version. */
  readonly categories = new Map<string, IncomingCategory & { parent: string }>();
  readonly attachments = new Map<string, Attachment>();
  readonly attachedTo = new Map<string, Set<string>>();
}

/** WXR 1.0 to 1.2. */
export const wordpressReader = (file: BundleFile, options: ReadOptions, site: WordpressSite): Reader => ({
  format: "wordpress",
  name: file.path,
  async *read() {
    for await (const record of xmlRecords(textOf(file, options.encoding), "channel")) {
      if (record.name === "item") yield* readItem(record, site, options.zone);
      else learn(site, detached(record));
    }
    yield* listItems(feedsAt(homeOf(site)));
  },
});

function learn(site: WordpressSite, record: XmlElement): void {
  if (record.name === "link" || record.name === "wp:base_blog_url") {
    site.home = webAddress(textIn(record)) ?? site.home;
  } else if (record.name === "wp:author") {
    site.authors.set(field(record, "wp:author_login"), looseText(field(record, "wp:author_display_name")));
  } else if (record.name === "wp:category") {
    const category = {
      name: looseText(field(record, "wp:cat_name")),
      description: looseText(field(record, "wp:category_description")),
      parent: field(record, "wp:category_parent"),
    };
    if (!category.name) return;
    site.categories.set(field(record, "wp:category_nicename") || category.name, category);
    if (!site.categories.has(category.name)) site.categories.set(category.name, category);
  }
}

const metaOf = (item: XmlElement, key: string): string | undefined =>
  childText(
    childrenNamed(item, "wp:postmeta").find((meta) => field(meta, "wp:meta_key") === key),
    "wp:meta_value",
  );

function* readItem(item: XmlElement, site: WordpressSite, zone: string): Generator<Item> {
  const type = field(item, "wp:post_type") || "post";
  const status = field(item, "wp:status").toLowerCase();
  const name = looseText(field(item, "title", "wp:post_name", "wp:post_id"));
  const comments = childrenNamed(item, "wp:comment");
  const isEntry = (type === "post" || type === "page") && status !== "trash" && status !== "auto-draft";
  const isKept = (comment: XmlElement): boolean =>
    isEntry && !field(comment, "wp:comment_approved").includes("trash");

  if (isEntry) {
    const entry = entryOf(item, site, zone);
    const kept = (): IncomingComment[] => comments.filter(isKept).map((each) => commentOf(each, zone));
    yield { type: "entry", entry: { ...entry, kind: type, comments: kept } };
    if (entry.status === "published" && !entry.isRestricted) yield* listItems(listsOf(item, site, entry));
  } else if (type === "attachment") yield readAttachment(item, site, name);
  else if (type === "post" || type === "page") yield skipped(name, "import.skip.deleted");
  else yield skipped(name, "import.skip.otherType", { type });

  for (const comment of comments.filter((each) => !isKept(each))) {
    const reason = isEntry ? "import.skip.deletedComment" : "import.skip.strayComment";
    yield skipped(`${field(comment, "wp:comment_author")} (${name})`, reason);
  }
}

function readAttachment(item: XmlElement, site: WordpressSite, name: string): Item {
  const url = webAddress(field(item, "wp:attachment_url", "guid"), site.home);
  if (!url) return skipped(name, "import.skip.noAddress");
  const [id = "", parent = ""] = detached([field(item, "wp:post_id"), field(item, "wp:post_parent")]);
  const alt = metaOf(item, "_wp_attachment_image_alt") ?? name;
  const order = Number(field(item, "wp:menu_order")) || 0;
  site.attachments.set(id, detached({ url, alt, order, caption: field(item, "excerpt:encoded") }));
  site.attachedTo.set(parent, (site.attachedTo.get(parent) ?? new Set<string>()).add(id));
  return { type: "attachment", url };
}

function entryOf(item: XmlElement, site: WordpressSite, zone: string): Omit<IncomingEntry, "kind"> {
  const id = field(item, "wp:post_id");
  const guid = field(item, "guid");
  const ownId = metaOf(item, WXR_ID_FIELD) ?? guid;
  const link = field(item, "link");
  const status = field(item, "wp:status").toLowerCase() || "publish";
  const title = looseText(field(item, "title"));
  const login = field(item, "dc:creator");
  const publishedAt =
    dateOf(field(item, "wp:post_date_gmt")) ??
    dateOf(field(item, "wp:post_date"), zone) ??
    dateOf(field(item, "pubdate"), zone);
  const [url, length, type] = metaOf(item, "enclosure")?.split(/\s*\n\s*/) ?? [];
  const byId = (wanted: string): Attachment | undefined => site.attachments.get(wanted);
  const query = field(item, "wp:post_type") === "page" ? "page_id" : "p";
  return {
    key: ownId.startsWith("urn:uuid:") ? ownId : `wordpress ${id} ${guid || link || `${site.home} ${title}`}`,
    feedId: guid,
    status: /^(publish|future)$/.test(status) ? "published" : status === "pending" ? "pending" : "draft",
    isRestricted: status === "private" || field(item, "wp:post_password") !== "",
    title,
    anchor: percentDecoded(field(item, "wp:post_name")),
    byline: site.authors.get(login) || looseText(login),
    publishedAt,
    updatedAt: dateOf(field(item, "wp:post_modified_gmt")),
    ...termsOf(item, site),
    allowComments: field(item, "wp:comment_status") !== "closed",
    enclosure: enclosureOf(webAddress(url, site.home), type, length),
    addresses: [link, id && `${homeOf(site)}/?${query}=${id}`],
    base: webAddress(link) ?? site.home,
    body() {
      const attached = [...(site.attachedTo.get(id) ?? [])].flatMap((each) => byId(each) ?? []);
      const html = (name: string): string => wordpressHtml(field(item, name), { byId, attached });
      const featured = byId(metaOf(item, "_thumbnail_id") ?? "none");
      return {
        summary: html("excerpt:encoded"),
        text: withLeadingPicture(html("content:encoded"), featured?.url, featured?.alt),
      };
    },
  };
}

function termsOf(item: XmlElement, site: WordpressSite): Pick<IncomingEntry, "category" | "tags"> {
  const terms = childrenNamed(item, "category").map((term) => ({
    name: looseText(textIn(term)),
    slug: term.attributes.nicename,
    domain: term.attributes.domain ?? "category",
  }));
  const categories = terms.filter(
    ({ domain, name }) => domain === "category" && name && name !== "Uncategorized",
  );
  const first = categories.find(({ slug }) => slug) ?? categories[0];
  const tags = terms.filter(({ domain }) => domain === "tag" || domain === "post_tag");
  const others = categories.filter(({ name }) => name !== first?.name);

  const path: IncomingCategory[] = [];
  let next = first && (site.categories.get(first.slug ?? first.name) ?? { name: first.name, parent: "" });
  for (; next && !path.includes(next); next = site.categories.get(next.parent)) path.unshift(next);
  return { category: first && path, tags: [...others, ...tags].map(({ name }) => name) };
}

const homeOf = ({ home }: WordpressSite): string => home?.replace(/\/$/, "") ?? "";

const feedsAt = (page: string): OldList[] => [
  { address: `${page}/feed/`, format: "rss" },
  { address: `${page}/feed/atom/`, format: "atom" },
];

/** The pages and feeds of a post's categories and tags, at WordPress's usual addresses. */
function listsOf(
  item: XmlElement,
  site: WordpressSite,
  { category = [] }: Pick<IncomingEntry, "category">,
): OldList[] {
  return childrenNamed(item, "category").flatMap((term) => {
    const { nicename: slug, domain = "category" } = term.attributes;
    const name = looseText(textIn(term));
    if (!slug || !/^(category|tag|post_tag)$/.test(domain) || name === "Uncategorized") return [];
    const isCategory = domain === "category";
    const slugs = [slug];
    const parentOf = (child: string): string | undefined => site.categories.get(child)?.parent;
    for (let above = isCategory && parentOf(slug); above && !slugs.includes(above); above = parentOf(above))
      slugs.unshift(above);
    const page = `${homeOf(site)}/${isCategory ? "category" : "tag"}/${slugs.join("/")}`;
    // All but one of a post's categories become tags.
    const isFiledHere = isCategory && name === category.at(-1)?.name;
    const narrowing = isFiledHere
      ? { category: category.map((each) => `/${each.name}`).join("") }
      : { tag: name };
    return [{ address: page, format: "page" as const }, ...feedsAt(page)].map((list) => ({
      ...list,
      ...narrowing,
    }));
  });
}

function commentOf(comment: XmlElement, zone: string): IncomingComment {
  const of = (name: string): string => field(comment, `wp:comment_${name}`);
  const type = of("type");
  const approved = of("approved");
  return {
    key: `wordpress ${of("id")} ${Number(of("id")) ? "" : `${of("date")} ${of("author")} ${of("content")}`}`.trim(),
    parentKey: Number(of("parent")) ? `wordpress ${of("parent")}` : undefined,
    kind: type === "pingback" || type === "trackback" || type === "webmention" ? type : "comment",
    name: looseText(of("author")),
    email: of("author_email"),
    url: of("author_url"),
    content: of("content"),
    isHtml: true,
    postedAt: dateOf(of("date_gmt")) ?? dateOf(of("date"), zone),
    status: approved === "1" ? "approved" : approved === "spam" ? "spam" : "pending",
  };
}
