import { entryAtAnchor } from "../entries/anchors.js";
import { findPublicEntry } from "../entries/public-entries.js";
import { absoluteLinks } from "../platform/html/links.js";
import { movedTo, publicPage, type PublicVisit } from "../platform/http/public-routes.js";
import type { Parts } from "../platform/parts.js";
import { feedFormatNames, feedResponse } from "../platform/syndication/feed-response.js";
import type { Feed } from "../platform/syndication/feed.js";
import { idWithin } from "../platform/syndication/ids.js";
import type { FeedFormat } from "../platform/urls.js";
import { keyForFeeds, weblogReaders } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { commentUrl } from "./comment.js";
import { recentComments } from "./public-comments.js";
import { COMMENT_QUERY } from "./thread-data.js";

const FEED_SIZE = 50;

export const commentFeedUrl = (
  { urls }: Parts,
  format: FeedFormat,
  weblog: Weblog,
  anchor?: string,
): string => urls.inWeblog(weblog, format, `/comments${anchor ? `/${encodeURIComponent(anchor)}` : ""}`);

async function commentFeed(
  visit: PublicVisit & { weblog: Weblog },
  format: FeedFormat,
): Promise<Feed | undefined> {
  const { parts, weblog } = visit;
  const { urls } = parts;
  const anchor = visit.param("anchor");
  const entry = anchor ? await findPublicEntry(visit, weblog, anchor) : undefined;
  if (anchor && !entry) return undefined;
  const t = parts.catalogue.translator(weblog.locale);
  const title = t("comments.feed.title", { title: entry?.title ?? weblog.name });
  return {
    id: idWithin((entry ?? weblog).uuid, "comments"),
    title,
    description: title,
    language: weblog.locale,
    homeUrl: urls.absolute(entry ? urls.entry(weblog, entry.anchor) : urls.weblog(weblog)),
    selfUrl: urls.absolute(commentFeedUrl(parts, format, weblog, entry?.anchor)),
    createdAt: entry?.publishedAt ?? weblog.createdAt,
    items: (await recentComments(visit, weblog, FEED_SIZE, entry)).map((comment) => {
      const url = urls.absolute(commentUrl(parts, weblog, comment, comment.id));
      const author = comment.name || t("weblog.anonymous");
      return {
        id: comment.hasEarlyId
          ? `urn:uuid:${comment.entryUuid}#comment-${encodeURIComponent(comment.key)}`
          : idWithin(comment.entryUuid, `comment ${comment.key}`),
        url,
        title: t("weblog.commentOn", { name: author, title: comment.entryTitle }),
        author,
        publishedAt: comment.postedAt,
        updatedAt: comment.postedAt,
        contentHtml: absoluteLinks(comment.contentHtml, url),
        categories: [],
      };
    }),
  };
}

export const feedRoutes = feedFormatNames.map((format) =>
  publicPage({
    path: `/${format}/:handle/comments{/:anchor}`,
    gate: weblogReaders,
    keyFor: keyForFeeds,
    // These are for entries' pages, which see every name that any public page declares.
    query: COMMENT_QUERY,
    async respond(visit) {
      const feed = await commentFeed(visit, format);
      if (feed) return feedResponse(visit.parts, format, feed);
      const renamed = await entryAtAnchor(visit, visit.weblog, visit.param("anchor"));
      return renamed && movedTo(commentFeedUrl(visit.parts, format, visit.weblog, renamed.anchor));
    },
  }),
);
