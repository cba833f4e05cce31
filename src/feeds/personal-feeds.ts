import { feedsOf, fileOf, personalKey } from "../accounts/personal-keys.js";
import type { UserActor } from "../platform/actor.js";
import { changeLinks } from "../platform/html/links.js";
import type { Parts } from "../platform/parts.js";
import type { Feed, FeedItem } from "../platform/syndication/feed.js";

// A feed reader has no cookie, so each closed address that it is to fetch carries a key of its own.

const withKey = (address: string, key: string): string =>
  address.replace(
    /(\?[^#]*)?(#.*)?$/s,
    (_, query?: string, fragment?: string) => `${query ? `${query}&` : "?"}key=${key}${fragment ?? ""}`,
  );

/** The address of a feed, for one user's feed reader. `handle` is that of its weblog, if it has one. */
export const personalFeedUrl = (parts: Parts, user: UserActor, address: string, handle?: string): string =>
  withKey(parts.urls.absolute(address), personalKey(parts, user, feedsOf(handle)));

function personalFileUrl(parts: Parts, user: UserActor, address: string): string {
  const own = parts.urls.parse(address);
  // An address that is only like ours, as with `www.` or without TLS, may lead elsewhere and gets no key.
  if (own?.kind !== "upload" || URL.parse(address)?.origin !== parts.urls.origin) return address;
  return withKey(address, personalKey(parts, user, fileOf(own.handle, own.name)));
}

export const personalFeed = (parts: Parts, user: UserActor, feed: Feed, handle: string): Feed => ({
  ...feed,
  selfUrl: personalFeedUrl(parts, user, feed.selfUrl, handle),
  ...(feed.podcast?.imageUrl && {
    podcast: { ...feed.podcast, imageUrl: personalFileUrl(parts, user, feed.podcast.imageUrl) },
  }),
});

export function personalItem(parts: Parts, user: UserActor, item: FeedItem): FeedItem {
  const keyed = (address: string): string => personalFileUrl(parts, user, address);
  const { summaryHtml, contentHtml, enclosure } = item;
  return {
    ...item,
    summaryHtml: summaryHtml && changeLinks(summaryHtml, keyed),
    contentHtml: changeLinks(contentHtml, keyed),
    enclosure: enclosure && { ...enclosure, url: keyed(enclosure.url) },
  };
}
