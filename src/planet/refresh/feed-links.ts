import { Parser } from "htmlparser2";
import { webAddress } from "../../platform/syndication/read/incoming-feed.js";

const FEED_TYPE = /^\s*(application\/((rss|atom|rdf)\+xml|feed\+json|xml)|text\/xml)\b/i;
const FEED_PATH = /(\/(feed|rss2?|atom)\/?|(feed|rss|atom|index)\.(xml|rdf)|feed\.json|\.(rss|atom))$/i;
const USUAL_PLACES = ["feed", "feed.xml", "rss.xml", "atom.xml", "index.xml"];

/** Where a page's feed may be, likeliest first: what it declares, else what it links to and the usual places. */
export function feedLinks(html: string, pageUrl: string): string[] {
  const declared: string[] = [];
  const ofComments: string[] = [];
  const linked: string[] = [];
  let base = pageUrl;
  new Parser({
    onopentag(name, { href, rel = "", type = "", title = "" }) {
      const url = webAddress(href, base);
      if (!url) return;
      if (name === "base") base = url;
      // WordPress declares its REST API as application/json too.
      const isFeed = FEED_TYPE.test(type) || (/json/i.test(type) && /feed/i.test(url + title));
      if (/\b(alternate|feed)\b/i.test(rel) && isFeed)
        (/\bcomments\b/i.test(title + " " + new URL(url).pathname) ? ofComments : declared).push(url);
      else if (name === "a" && FEED_PATH.test(url) && new URL(url).host === new URL(pageUrl).host)
        linked.push(url);
    },
  }).end(html);

  const { origin, pathname } = new URL(pageUrl);
  const folder = origin + pathname.replace(/\/[^/]*\.[^/]*$|\/$/, "");
  const guessed = [...linked.slice(0, 3), ...USUAL_PLACES.map((place) => `${folder}/${place}`)];
  return [...new Set(declared.length + ofComments.length > 0 ? [...declared, ...ofComments] : guessed)].slice(
    0,
    8,
  );
}
