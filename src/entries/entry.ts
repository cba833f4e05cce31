import type { Digest } from "../formatting/digest.js";
import type { Formatted, Source } from "../formatting/to-html.js";
import type { Parts } from "../platform/parts.js";
import type { Enclosure } from "../platform/syndication/feed.js";
import { mayBeTold } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";

type EntryStatus = "draft" | "pending" | "published" | "trashed";

/** How an entry came to be as it is. Times are in milliseconds. */
export interface LastSave {
  /** Who wrote the present words, and when. */
  writer: string;
  writtenAt: number;
  /** The open form that saved it, and how many edits had been made there. */
  formKey?: string | undefined;
  edits?: number | undefined;
  /** Set while the words come from a run of autosaves, which together make one revision. */
  typingSince?: number | undefined;
  /** Set if readers could see the present words before this save. */
  wasPublic?: true | undefined;
  /** Fields as an autosave found them, which it refused or could not check fully. Publishing checks them. */
  otherFields?: Record<string, string> | undefined;
}

export interface Entry extends Source, Formatted {
  id: number;
  uuid: string;
  /** The id that its subscribers knew before it was imported, which its weblog's feeds keep. */
  feedId: string | null;
  weblogId: number;
  categoryId: number;
  authorId: number | null;
  byline: string;
  /** A page stands alone: in the navbar, out of archives and feeds. */
  kind: "post" | "page";
  status: EntryStatus;
  anchor: string;
  anchorFixed: boolean;
  /** Plain text. */
  title: string;
  tags: string[];
  rightToLeft: boolean;
  pinned: boolean;
  allowComments: boolean;
  commentDays: number;
  commentCount: number;
  enclosure: Enclosure | null;
  /** Null until it is derived, for an entry from an earlier release. */
  digest: Digest | null;
  /** False once such a text has been edited, and null for an entry that never had one. */
  classicMarkdown: boolean | null;
  version: number;
  requestKey: string | null;
  lastSave: LastSave | null;
  /** The user who wrote the present words, if that is known. */
  writerId: number | null;
  /** Whether readers could see it at or before its last change. Null where that is not known, as after an import. */
  wasPublic: boolean | null;
  trashedFrom: Exclude<EntryStatus, "trashed"> | null;
  trashedByLimited: boolean;
  publishedAt: Date | null;
  createdAt: Date;
  updatedAt: Date;
}

// The one rule for what readers may see, as code and as SQL. Time decides, so no job has to publish anything.

export const isPublic = (entry: Pick<Entry, "status" | "publishedAt">, now: Date): boolean =>
  entry.status === "published" && entry.publishedAt !== null && entry.publishedAt <= now;

/** For entries as `e`. `now` is the placeholder of the present time, such as `$1`. */
export const isPublicSql = (now: string): string => `e.status = 'published' and e.published_at <= ${now}`;

/** Whether an entry may be told to the world. In SQL, that is `isPublicSql` with `IS_LISTED`. */
export const mayTellOf = (
  parts: Parts,
  weblog: Weblog,
  entry: Pick<Entry, "status" | "publishedAt">,
): boolean => mayBeTold(parts, weblog) && isPublic(entry, parts.clock.now());

/** `wasPublic` brought up to date, since a scheduled entry becomes public without any change. */
export const hasBeenPublic = (before: Entry, now: Date): boolean | null =>
  isPublic(before, now) || before.wasPublic;

/** Always true, for entries as `e`. Only a query that says it may use the index of the whole site's entries by time. */
export const ACROSS_WEBLOGS = "e.id > 0";

/** The word for an entry's state, as in the messages `entries.status.STATE`. */
export const stateOf = (entry: Pick<Entry, "status" | "publishedAt">, now: Date): string =>
  entry.status === "published" && !isPublic(entry, now) ? "scheduled" : entry.status;

/** Any entry of the weblog, for its members. It may be in the trash. */
export const findEntry = (parts: Parts, weblog: Weblog, id: number): Promise<Entry | undefined> =>
  parts.db<Entry>("entries").where({ weblogId: weblog.id, id }).first();
