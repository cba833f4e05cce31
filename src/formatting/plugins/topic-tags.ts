import { escapeHtml } from "../../platform/html/escape.js";
import { onceForEach } from "./once-for-each.js";
import type { BookmarkLink, HtmlPlugin } from "./plugin.js";
import { matchesOf, rewriteText } from "./rewrite-text.js";

const TOPIC = /\btopic:(?:\{([^{}\n]{0,200})\})?\[([^[\]\n]{1,200})\]/g;
const DEFAULT_BOOKMARK = "Default Topic Site";

const sitesByName = onceForEach(
  (bookmarks: BookmarkLink[]) => new Map(bookmarks.toReversed().map(({ name, url }) => [name, url])),
);

/** Links `topic:[tag]` to the default topic site, and `topic:{Name}[tag]` to the bookmark Name. */
export const topicTags: HtmlPlugin = (html, { bookmarks, locale }) => {
  const sites = sitesByName(bookmarks);
  const address = (bookmark: string, tag: string): string => {
    const site = sites.get(bookmark) ?? sites.get(DEFAULT_BOOKMARK);
    const encoded = encodeURIComponent(tag.toWellFormed());
    if (!site) return `https://${locale.split("-")[0]}.wikipedia.org/wiki/${encoded.replaceAll("%20", "_")}`;
    return site + (/[/=]$/.test(site) ? "" : "/") + encoded.replaceAll("%20", "+");
  };
  const links = matchesOf(TOPIC, ([, bookmark = DEFAULT_BOOKMARK, tag = ""]) => {
    const url = address(bookmark.trim(), tag.trim());
    return `<a rel="tag" href="${escapeHtml(url)}">${escapeHtml(tag)}</a>`;
  });
  return rewriteText(html, links, ["a"]);
};
