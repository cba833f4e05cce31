import { message, type Message } from "../platform/errors.js";
import {
  address,
  LONGEST_DESCRIPTION,
  LONGEST_NAME,
  priority,
  USUAL_PRIORITY,
  weight,
  type Bookmark,
} from "./bookmark.js";
import type { Outline } from "./opml/outline.js";

export type BookmarkFields = Omit<Bookmark, "id" | "folderId">;

const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;

export const nameOf = ({ text }: Outline): string => cut(text.normalize(), LONGEST_NAME);

export const descriptionOf = ({ description }: Outline): string => cut(description, LONGEST_DESCRIPTION);

/** The bookmark that an outline stands for, if it has a web address, and what had to be left out. */
export function bookmarkOf(outline: Outline): { fields?: BookmarkFields; problem?: Message | undefined } {
  const [url = "", feedUrl = ""] = [outline.htmlUrl, outline.xmlUrl].map(
    (given) => given && address.safeParse(given).data,
  );
  const unusable = (!feedUrl && outline.xmlUrl) || (url ? "" : outline.htmlUrl);
  const values = { address: cut(unusable, LONGEST_NAME) };
  if (!url && !feedUrl) {
    return { problem: unusable ? message("opml.notWebAddress", values) : message("opml.noAddress") };
  }
  const fields = {
    name: nameOf(outline) || cut((url || feedUrl).replace(/^https?:\/\/(www\.)?|\/$/gi, ""), LONGEST_NAME),
    description: descriptionOf(outline),
    url,
    feedUrl,
    priority: priority.safeParse(outline.priority).data ?? USUAL_PRIORITY,
    weight: weight.safeParse(outline.weight).data ?? 0,
  };
  return { fields, problem: unusable ? message("opml.addressLeftOut", values) : undefined };
}

/** The bookmarks that a weblog already has. One is known by its feed, or by its page where either has no feed. */
export class KnownBookmarks {
  private readonly keys = new Map<string, Bookmark>();

  constructor(bookmarks: Bookmark[]) {
    for (const bookmark of bookmarks) {
      if (bookmark.url) this.keys.set(`page ${plain(bookmark.url)}`, bookmark);
      this.keys.set(ownKey(bookmark), bookmark);
    }
  }

  find(fields: BookmarkFields): Bookmark | undefined {
    const byPage = `${fields.feedUrl ? "only" : "page"} ${plain(fields.url)}`;
    return this.keys.get(ownKey(fields)) ?? this.keys.get(byPage);
  }
}

const plain = (url: string): string => url.replace(/^https?:\/\/|\/$/gi, "");

const ownKey = ({ url, feedUrl }: BookmarkFields): string =>
  feedUrl ? `feed ${plain(feedUrl)}` : `only ${plain(url)}`;
