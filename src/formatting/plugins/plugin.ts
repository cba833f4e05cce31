export const pluginNames = [
  "lineBreaks",
  "topicTags",
  "textile",
  "acronyms",
  "bookmarkLinker",
  "emailScrambler",
  "emoticons",
  "readMore",
] as const;
export type PluginName = (typeof pluginNames)[number];

export interface BookmarkLink {
  name: string;
  url: string;
  description: string;
}

/** What plugins know of the weblog. It is plain data, so that it can cross to another thread. */
export interface PluginContext {
  locale: string;
  acronyms: string;
  bookmarks: BookmarkLink[];
}

/** Takes sanitised HTML and keeps it safe: nothing sanitises its result. */
export type HtmlPlugin = (html: string, context: PluginContext) => string;
