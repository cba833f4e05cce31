import { DateTime } from "luxon";
import { formatComment } from "../../comments/format-comment.js";
import { anchorFrom } from "../../entries/anchors.js";
import type { Formatted } from "../../formatting/to-html.js";
import { Refusal } from "../../platform/errors.js";
import { absoluteLinks } from "../../platform/html/links.js";
import { escapeText } from "../../platform/html/escape.js";
import { changeTags } from "../../platform/html/tags.js";
import type { Parts } from "../../platform/parts.js";
import { element, XML_DECLARATION, xmlSafe } from "../../platform/xml/write.js";
import type { Upload } from "../../uploads/upload.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { WXR_ID_FIELD, type ExportedEntry, type Manifest } from "./format.js";

const NAMESPACES = `xmlns:excerpt="http://wordpress.org/export/1.2/excerpt/" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:wp="http://wordpress.org/export/1.2/"`;
const APPROVED = { approved: "1", pending: "0", spam: "spam" };

/** Elements that hold text, in CDATA as WordPress writes them. */
const texts = (values: Record<string, string | number>): string[] =>
  Object.entries(values).map(
    ([name, value]) =>
      `<${name}><![CDATA[${xmlSafe(String(value)).replaceAll("]]>", "]]]]><![CDATA[>")}]]></${name}>`,
  );

const slugOf = (name: string): string => encodeURIComponent(anchorFrom(name, "en") || name).toLowerCase();

const withoutSizes = (html: string): string =>
  html.includes(" srcset=")
    ? changeTags(html, ["img", "source"], () => ({ srcset: null, sizes: null }))
    : html;

/** WordPress shows an imported comment as it comes, so a stranger's HTML is sanitised first. */
function safeComment(parts: Parts, { content, isHtml }: ExportedEntry["comments"][number]): string {
  try {
    return isHtml ? formatComment(parts, content, true) : escapeText(content);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return escapeText(content);
  }
}

/** Writes a weblog as WXR 1.2, a piece at a time. */
export class WxrWriter {
  readonly end = "</channel>\n</rss>\n";
  private lastId = 0;
  private readonly categorySlugs = new Map<string, string>();

  constructor(
    private readonly parts: Parts,
    private readonly weblog: Weblog,
  ) {}

  start(categories: Manifest["categories"], bylines: string[]): string {
    const { parts, weblog } = this;
    const home = parts.urls.absolute(parts.urls.weblog(weblog));
    const used = new Set<string>();
    const categoryElement = (
      { path, description }: Manifest["categories"][number],
      index: number,
    ): string => {
      const name = path.at(-1) ?? "";
      const slug = used.has(slugOf(name)) ? `${slugOf(name)}-${index}` : slugOf(name);
      used.add(slug);
      this.categorySlugs.set(path.join("/"), slug);
      return element(
        "wp:category",
        {},
        texts({
          "wp:term_id": index + 1,
          "wp:category_nicename": slug,
          "wp:category_parent": this.categorySlugs.get(path.slice(0, -1).join("/")) ?? "",
          "wp:cat_name": escapeText(name),
          "wp:category_description": escapeText(description),
        }),
      );
    };
    const authorElement = (name: string, index: number): string =>
      element(
        "wp:author",
        {},
        texts({
          "wp:author_id": index + 1,
          "wp:author_login": name,
          "wp:author_email": "",
          "wp:author_display_name": name,
        }),
      );
    return [
      `${XML_DECLARATION}<rss version="2.0" ${NAMESPACES}>\n<channel>`,
      ...Object.entries({
        title: weblog.name,
        link: home,
        description: weblog.description,
        language: weblog.locale,
        "wp:wxr_version": "1.2",
        "wp:base_site_url": parts.urls.origin,
        "wp:base_blog_url": home,
      }).map(([name, text]) => element(name, {}, text)),
      ...bylines.map(authorElement),
      ...categories.map(categoryElement),
      "",
    ].join("\n");
  }

  /** WordPress fetches the file from this address. */
  attachment({ name, createdAt }: Upload): string {
    const url = this.parts.urls.absolute(this.parts.urls.upload(this.weblog, name));
    const fields = {
      title: name,
      link: url,
      guid: url,
      "wp:post_id": ++this.lastId,
      ...this.dates("wp:post_date", createdAt),
    };
    return `${element("item", {}, texts({ ...fields, "wp:status": "inherit", "wp:post_type": "attachment", "wp:attachment_url": url }))}\n`;
  }

  entry(entry: ExportedEntry, { summaryHtml, textHtml }: Formatted): string {
    const { urls, clock } = this.parts;
    const link = urls.absolute(urls.entry(this.weblog, entry.anchor));
    const date = entry.publishedAt ?? entry.createdAt;
    const { enclosure, category } = entry;
    // WordPress would show each line end as a break, and our smaller copies of pictures do not travel.
    const portable = (html: string): string =>
      absoluteLinks(withoutSizes(html), link).replace(/<pre\b[^]*?<\/pre>|\r?\n/g, (piece) =>
        piece[0] === "<" ? piece : " ",
      );
    const id = ++this.lastId;
    const commentIds = new Map(entry.comments.map(({ key }) => [key, ++this.lastId]));
    const item = element("item", {}, [
      ...texts({
        title: escapeText(entry.title),
        link,
        pubDate: date.toUTCString(),
        "dc:creator": entry.byline,
        guid: entry.feedId ?? `urn:uuid:${entry.id}`,
        "content:encoded": portable(textHtml || summaryHtml),
        "excerpt:encoded": textHtml && portable(summaryHtml),
        "wp:post_id": id,
        ...this.dates("wp:post_date", date),
        ...this.dates("wp:post_modified", entry.updatedAt),
        "wp:comment_status": entry.allowComments ? "open" : "closed",
        "wp:post_name": encodeURIComponent(entry.anchor).toLowerCase(),
        "wp:status": entry.status !== "published" ? entry.status : date > clock.now() ? "future" : "publish",
        "wp:post_parent": 0,
        "wp:post_type": entry.kind,
      }),
      entry.kind === "post" &&
        element(
          "category",
          { domain: "category", nicename: this.categorySlugs.get(category.join("/")) },
          category.at(-1) ?? "",
        ),
      ...entry.tags.map((tag) => element("category", { domain: "post_tag", nicename: slugOf(tag) }, tag)),
      enclosure &&
        customField(
          "enclosure",
          [URL.parse(enclosure.url, link)?.href, enclosure.length, enclosure.type].join("\n"),
        ),
      entry.feedId && customField(WXR_ID_FIELD, `urn:uuid:${entry.id}`),
      ...entry.comments.map((comment) =>
        element(
          "wp:comment",
          {},
          texts({
            "wp:comment_id": commentIds.get(comment.key) ?? 0,
            "wp:comment_author": escapeText(comment.name || (comment.title ?? "")),
            "wp:comment_author_email": comment.email,
            "wp:comment_author_url": comment.url,
            ...this.dates("wp:comment_date", comment.postedAt),
            "wp:comment_content": safeComment(this.parts, comment),
            "wp:comment_approved": APPROVED[comment.status],
            "wp:comment_type":
              comment.kind === "comment" || comment.kind === "trackback" ? comment.kind : "pingback",
            "wp:comment_parent": commentIds.get(comment.parentKey ?? "") ?? 0,
          }),
        ),
      ),
    ]);
    return `${item}\n`;
  }

  private dates(name: string, date: Date): Record<string, string> {
    const inZone = (zone: string): string =>
      DateTime.fromJSDate(date, { zone }).toISO()?.slice(0, 19).replace("T", " ") ?? "";
    return { [name]: inZone(this.weblog.timeZone), [`${name}_gmt`]: inZone("UTC") };
  }
}

const customField = (key: string, value: string): string =>
  element("wp:postmeta", {}, texts({ "wp:meta_key": key, "wp:meta_value": value }));
