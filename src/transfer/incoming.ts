import type { PortableComment } from "../comments/transfer.js";
import type { Entry } from "../entries/entry.js";
import type { ReviewNote } from "../entries/review/review.js";
import type { Source } from "../formatting/to-html.js";
import type { Message } from "../platform/errors.js";
import type { FeedFormat } from "../platform/urls.js";
import type { Owner } from "../platform/workers/turns.js";

export interface IncomingCategory {
  name: string;
  description?: string | undefined;
}

export type Body = Pick<Source, "text"> & Partial<Source>;

export type IncomingComment = Omit<PortableComment, "postedAt" | "memberId"> & { postedAt: Date | undefined };

/** An entry of any format, before it is checked. */
export interface IncomingEntry extends Partial<
  Pick<Entry, "anchorFixed" | "rightToLeft" | "pinned" | "wasPublic" | "allowComments" | "commentDays">
> {
  /** Tells it from every other entry, the same in every export of its weblog. `urn:uuid:…` is kept as its id. */
  key: string;
  /** Its id in the old site's feeds. */
  feedId?: string | null | undefined;
  kind: Entry["kind"];
  status: "draft" | "pending" | "published";
  /** Only some readers could see it, so it arrives as a draft. */
  isRestricted?: boolean | undefined;
  /** Plain text. */
  title: string;
  anchor?: string | undefined;
  formerAnchors?: string[];
  byline?: string | undefined;
  publishedAt?: Date | undefined;
  createdAt?: Date | undefined;
  updatedAt?: Date | undefined;
  /** From the top down. */
  category?: IncomingCategory[] | undefined;
  tags: string[];
  enclosure?: Entry["enclosure"] | undefined;
  reviewNote?: Omit<ReviewNote, "entryId"> | null | undefined;
  /** Where it was, as whole addresses or paths. */
  addresses: string[];
  /** What its relative links start from on the old site, and in the archive. */
  base?: string | undefined;
  folder?: string;
  /** These two are asked for only after the whole file was read once, as they may draw on any part of it. */
  body(): Body;
  comments?(): IncomingComment[];
}

/** Where the old site had a feed, or the page of a category or a tag. */
export interface OldList {
  address: string;
  format: FeedFormat | "page";
  /** A category's path. */
  category?: string | undefined;
  tag?: string | undefined;
}

export type Item =
  | { type: "entry"; entry: IncomingEntry }
  /** A file of the old site's media library. */
  | { type: "attachment"; url: string }
  | { type: "list"; list: OldList }
  | { type: "skipped" | "note"; name: string; reason: Message };

export type FormatName = "wordpress" | "blogger" | "movableType" | "ghost" | "markdown" | "feed" | "platen";

export interface Reader {
  format: FormatName;
  /** The file, for messages. */
  name: string;
  /** Called twice. Where the file breaks off, it throws a `Refusal` after the items that were whole. */
  read(): AsyncIterable<Item>;
}

export interface ReadOptions {
  /** Whose turn on another thread the reading takes. */
  owner: Owner;
  /** For dates that name no zone. */
  zone: string;
  /** For text that does not say how it is encoded. */
  encoding?: string | undefined;
}

export const listItems = (lists: OldList[]): Item[] => lists.map((list) => ({ type: "list", list }));

export const skipped = (name: string, key: string, values?: Message["values"]): Item => ({
  type: "skipped",
  name,
  reason: { key, values },
});

/** A string cut from a chunk of the file keeps the whole chunk in memory. What is kept for long is copied. */
export const detached = <T>(value: T): T => structuredClone(value);

/** The first name is the category, and the others join the tags. */
export const filedUnder = (
  names: string[],
  tags: string[] = [],
): Pick<IncomingEntry, "category" | "tags"> => ({
  category: names[0] ? [{ name: names[0] }] : undefined,
  tags: [...names.slice(1), ...tags],
});
