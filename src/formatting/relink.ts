import { changeLinks } from "../platform/html/links.js";
import type { Enclosure } from "../platform/syndication/feed.js";
import type { Urls } from "../platform/urls.js";
import type { Digest } from "./digest.js";
import { changeSourceLinks } from "./source-links.js";
import type { Formatted, Source } from "./to-html.js";

// Texts are stored as they were written. Links to where the site once was are brought up to date on their way out.

export const relinkHtml = (urls: Urls, html: string): string =>
  urls.mayNameFormerPlace(html) ? changeLinks(html, (link) => urls.present(link)) : html;

const CSS_LINK = /(url\(\s*["']?)([^\s"')]+)/g;

export function relinkPage(urls: Urls, body: string, type: string): string {
  if (type === "text/html") return relinkHtml(urls, body);
  if (type !== "text/css" || !urls.mayNameFormerPlace(body)) return body;
  return body.replace(CSS_LINK, (_, start: string, link: string) => start + urls.present(link));
}

type Linking = Partial<
  Pick<Source, "format" | "summary" | "text"> &
    Formatted & { enclosure: Enclosure | null; digest: Digest | null }
>;

/** For whichever of an entry's source, HTML and enclosure are there. */
export function relinkEntry<Fields extends Linking>(urls: Urls, entry: Fields): Fields {
  if (!urls.hasMoved) return entry;
  const { format, summary, text, summaryHtml, textHtml, enclosure, digest } = entry;
  const inHtml = (html: string): string => relinkHtml(urls, html);
  const inSource = (source: string): string =>
    changeSourceLinks(source, format, { inHtml, inMarkdown: (link) => urls.present(link) });
  return {
    ...entry,
    ...(summary && { summary: inSource(summary) }),
    ...(text && { text: inSource(text) }),
    ...(summaryHtml && { summaryHtml: inHtml(summaryHtml) }),
    ...(textHtml && { textHtml: inHtml(textHtml) }),
    ...(digest?.picture && { digest: { ...digest, picture: urls.present(digest.picture) } }),
    ...(enclosure && { enclosure: { ...enclosure, url: urls.present(enclosure.url) } }),
  };
}
