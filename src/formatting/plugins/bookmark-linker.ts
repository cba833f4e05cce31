import { escapeHtml } from "../../platform/html/escape.js";
import { shorten } from "../../platform/html/plain-text.js";
import { onceForEach } from "./once-for-each.js";
import type { BookmarkLink, HtmlPlugin } from "./plugin.js";
import { rewriteText } from "./rewrite-text.js";
import { wholeWords } from "./whole-words.js";

const LONGEST_TITLE = 300;

const namesIn = onceForEach((bookmarks: BookmarkLink[]) => {
  const links = new Map<string, string>();
  for (const { name, url, description } of bookmarks.toReversed()) {
    const title = description && ` title="${escapeHtml(shorten(description, LONGEST_TITLE))}"`;
    links.set(name, `<a href="${escapeHtml(url)}"${title}>${escapeHtml(name)}</a>`);
  }
  return wholeWords(links);
});

/** Links each bookmark's name. Of two bookmarks with one name, the first counts. */
export const bookmarkLinker: HtmlPlugin = (html, { bookmarks }) =>
  rewriteText(html, namesIn(bookmarks), ["a"]);
