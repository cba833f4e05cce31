import { escapeHtml } from "../platform/html/escape.js";
import type { TemplatePage } from "../themes/rendering/template-page.js";
import { isClosed } from "../weblogs/readers.js";
import { commentFeedUrl } from "./feeds.js";
import { trackbackRdf } from "./mentions/trackback-rdf.js";
import { takesMentions, weblogTakesComments } from "./openness.js";
import { isOpenOn } from "./template-variables.js";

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
    (isOpen || (entry.commentCount > 0 && !isClosed(parts, weblog))) && service("webmention", "/webmention"),
    isOpen && service("pingback", "/xmlrpc") + trackbackRdf(page, entry),
  ]
    .filter(Boolean)
    .join("");
}
