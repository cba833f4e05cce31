import { isPublic, type Entry } from "../entries/entry.js";
import { mayAsMember, type Rights } from "../platform/actor.js";
import { DAY } from "../platform/clock.js";
import { prepared } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { isClosed } from "../weblogs/readers.js";
import { weblogSetting, type Weblog } from "../weblogs/weblog.js";
import {
  siteAllowsComments,
  siteAllowsTrackbacks,
  siteModerates,
  weblogAllowsComments,
  weblogModerates,
} from "./settings.js";

/** As much of an entry as comments need, whether it was loaded for a reader or for the editor. */
export type CommentedEntry = Pick<
  Entry,
  | "id"
  | "anchor"
  | "title"
  | "authorId"
  | "status"
  | "publishedAt"
  | "allowComments"
  | "commentDays"
  | "commentCount"
>;

/** The public entry that has this anchor. */
export async function findCommentedEntry(
  parts: Parts,
  weblog: Weblog,
  anchor: string,
): Promise<CommentedEntry | undefined> {
  const [entry] = await prepared<CommentedEntry>(
    parts.db,
    `select id, anchor, title, author_id, status, published_at, allow_comments, comment_days, comment_count
     from entries where weblog_id = $1 and anchor = $2`,
    [weblog.id, anchor.normalize()],
  );
  return entry && isPublic(entry, parts.clock.now()) ? entry : undefined;
}

export const closingTime = ({ publishedAt, commentDays }: CommentedEntry): number =>
  publishedAt && commentDays > 0 ? +publishedAt + commentDays * DAY : Infinity;

export const weblogTakesComments = (parts: Parts, weblog: Weblog): boolean =>
  parts.settings.get(siteAllowsComments) &&
  weblogSetting(weblog, weblogAllowsComments) &&
  !weblog.teamRules.includes("archived");

export const isModerated = (parts: Parts, weblog: Weblog): boolean =>
  parts.settings.get(siteModerates) ||
  weblogSetting(weblog, weblogModerates) ||
  weblog.teamRules.includes("approveComments");

/** Whether someone who may read the weblog comments under the name of their account. In a closed one all do. */
export const commentsByAccount = (parts: Parts, reader: Rights | undefined, weblog: Weblog): boolean =>
  reader !== undefined && (isClosed(parts, weblog) || mayAsMember(reader, weblog, "read"));

export function takesComments(parts: Parts, weblog: Weblog, entry: CommentedEntry): boolean {
  const now = parts.clock.now();
  return (
    weblogTakesComments(parts, weblog) &&
    entry.allowComments &&
    isPublic(entry, now) &&
    +now < closingTime(entry)
  );
}

/** Trackbacks, Pingbacks and Webmentions alike. */
export const takesMentions = (parts: Parts, weblog: Weblog, entry: CommentedEntry): boolean =>
  parts.settings.get(siteAllowsTrackbacks) && !isClosed(parts, weblog) && takesComments(parts, weblog, entry);
