import { numberSetting } from "../platform/settings/setting.js";

export const feedSize = numberSetting("feeds.defaultEntries", "feeds", 50, [1, 500]);
export const largestFeed = numberSetting("feeds.maxEntries", "feeds", 50, [1, 500]);
