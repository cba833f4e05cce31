import type { Parts } from "../../platform/parts.js";
import { choiceSetting, flagSetting, lineSetting, type Setting } from "../../platform/settings/setting.js";
import type { Feed } from "../../platform/syndication/feed.js";
import { weblogSetting, type Weblog } from "../../weblogs/weblog.js";

// Apple's names, which all podcast directories use, and always in English.
const categories = {
  none: undefined,
  arts: "Arts",
  business: "Business",
  comedy: "Comedy",
  education: "Education",
  fiction: "Fiction",
  government: "Government",
  health: "Health & Fitness",
  history: "History",
  family: "Kids & Family",
  leisure: "Leisure",
  music: "Music",
  news: "News",
  religion: "Religion & Spirituality",
  science: "Science",
  society: "Society & Culture",
  sports: "Sports",
  technology: "Technology",
  trueCrime: "True Crime",
  film: "TV & Film",
};

const author = lineSetting("podcast.author", "podcast");
const image = lineSetting("podcast.image", "podcast");
const category = choiceSetting(
  "podcast.category",
  "podcast",
  "none",
  Object.keys(categories) as (keyof typeof categories)[],
);
const explicit = flagSetting("podcast.explicit", "podcast", false);

export const podcastSettings: Setting[] = [author, image, category, explicit];

/** A weblog's feed is a podcast once it holds audio or video, or has been given a cover. */
export function podcastTags(
  { urls }: Parts,
  { weblog, feed }: { weblog: Weblog | undefined; feed: Feed },
): Partial<Feed> | undefined {
  if (!weblog) return undefined;
  const cover = weblogSetting(weblog, image);
  if (!cover && !feed.items.some(({ enclosure }) => /^(audio|video)\//.test(enclosure?.type ?? "")))
    return undefined;
  // No upload has a slash in its name.
  const address = cover.includes("/") ? cover : urls.upload(weblog, cover);
  return {
    podcast: {
      author: weblogSetting(weblog, author) || weblog.name,
      imageUrl: cover ? URL.parse(address, feed.homeUrl)?.href : undefined,
      category: categories[weblogSetting(weblog, category)],
      explicit: weblogSetting(weblog, explicit),
    },
  };
}
