import type { PublicEntry } from "../entries/public-entries.js";
import { escapeHtml } from "../platform/html/escape.js";
import { element } from "../platform/xml/write.js";
import type { TemplatePage } from "../themes/template-page.js";
import { commentFeedUrl } from "./feeds.js";
import { permalinkOf } from "./mentions/addresses.js";
import { takesMentions, weblogTakesComments } from "./openness.js";
import { isOpenOn } from "./template-variables.js";

const NAMESPACES = {
  "xmlns:rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  "xmlns:dc": "http://purl.org/dc/elements/1.1/",
  "xmlns:trackback": "http://madskills.com/public/xml/rss/module/trackback/",
};

/** Links to the comment feeds, and on an entry's page the three ways to mention it. */
export function commentHeadTags(page: TemplatePage): string {
  const { parts, weblog, view, t } = page;
  const entry = view.kind === "entry" ? view.entries[0] : undefined;
  const feed = (title: string, anchor?: string): string =>
    `<link rel="alternate" type="application/atom+xml" title="${escapeHtml(t("comments.feed.title", { title }))}" href="${escapeHtml(commentFeedUrl(parts, "atom", weblog, anchor))}">\n`;
  if (!entry) return view.kind === "home" && weblogTakesComments(parts, weblog) ? feed(weblog.name) : "";
  if (!isOpenOn(page, entry) && entry.commentCount === 0) return "";

  const service = (rel: string, path: string): string =>
    `<link rel="${rel}" href="${escapeHtml(parts.urls.absolute(parts.urls.path(path)))}">\n`;
  const isOpen = takesMentions(parts, weblog, entry);
  return [
    feed(entry.title, entry.anchor),
    // Also once it is closed, so that a mention can be withdrawn.
    (isOpen || entry.commentCount > 0) && service("webmention", "/webmention"),
    isOpen && service("pingback", "/xmlrpc") + trackbackRdf(page, entry),
  ]
    .filter(Boolean)
    .join("");
}

function trackbackRdf({ parts, weblog }: TemplatePage, entry: PublicEntry): string {
  const permalink = permalinkOf(parts, weblog, entry);
  const description = element("rdf:Description", {
    "rdf:about": permalink,
    "dc:identifier": permalink,
    "trackback:ping": parts.urls.absolute(parts.urls.trackback(weblog, entry.anchor)),
    "dc:title": entry.title,
    "dc:subject": entry.categoryName,
    "dc:creator": entry.authorName,
    "dc:date": entry.publishedAt.toISOString(),
  });
  return `<!--\n${element("rdf:RDF", NAMESPACES, [description])}\n-->\n`;
}
