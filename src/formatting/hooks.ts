import { Hook } from "../platform/hooks.js";
import type { Weblog } from "../weblogs/weblog.js";
import type { BookmarkLink } from "./plugins/plugin.js";

/** The text of the weblog's `_acronyms` template. Asked only for an entry that uses Acronyms. */
export const acronymSource = new Hook<{ weblog: Weblog }, string | undefined>();

/** The weblog's bookmarks. Asked only for Bookmark Linker or Topic Tags, and kept until `bookmarksScope` changes. */
export const bookmarkLinks = new Hook<{ weblog: Weblog }, BookmarkLink[]>();

/**
 * The last word on an entry's sanitised HTML, for its summary and its text in turn. A listener answers with
 * the HTML to store. It runs on the main thread, and what it adds is not sanitised.
 */
export const htmlFormatted = new Hook<{ weblog: Weblog; html: string }, string>();
