import { isPublic, type Entry } from "../entries/entry.js";
import { DAY } from "../platform/clock.js";
import type { Parts } from "../platform/parts.js";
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

export const closingTime = ({ publishedAt, commentDays }: CommentedEntry): number =>
  publishedAt && commentDays > 0 ? +publishedAt + commentDays * DAY : Infinity;

export const weblogTakesComments = (parts: Parts, weblog: Weblog): boolean =>
  parts.settings.get(siteAllowsComments) && weblogSetting(weblog, weblogAllowsComments);

export const isModerated = (parts: Parts, weblog: Weblog): boolean =>
  parts.settings.get(siteModerates) || weblogSetting(weblog, weblogModerates);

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
  parts.settings.get(siteAllowsTrackbacks) && takesComments(parts, weblog, entry);
