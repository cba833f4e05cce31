export interface Enclosure {
  url: string;
  type: string;
  /** In bytes; 0 if unknown. */
  length: number;
}

/** Titles and names are plain text, and every address is absolute. */
export interface FeedItem {
  /** It never changes. For Atom it is a URI. */
  id: string;
  url: string;
  title: string;
  author: string;
  publishedAt: Date;
  updatedAt: Date;
  summaryHtml?: string | undefined;
  contentHtml: string;
  categories: string[];
  commentsUrl?: string | undefined;
  enclosure?: Enclosure | undefined;
  /** The feed that it was taken from. `homeUrl` may be empty. */
  source?: { title: string; homeUrl: string; feedUrl: string };
}

export interface Feed {
  id: string;
  title: string;
  description: string;
  language: string;
  homeUrl: string;
  selfUrl: string;
  /** Stands in for the newest item's time in an empty feed. */
  createdAt: Date;
  items: FeedItem[];
  /** The address of whoever runs the site. */
  contactEmail?: string | undefined;
  /** A WebSub hub. */
  hubUrl?: string | undefined;
  /** What podcast apps need beyond the enclosures. */
  podcast?: {
    author: string;
    imageUrl?: string | undefined;
    category?: string | undefined;
    explicit: boolean;
  };
}

/** For a feed that has no date of its own. Validators take 1970 for a mistake. */
export const LONG_AGO = new Date("2000-01-01T00:00Z");

/** Taken from the items and never from the clock, so that an unchanged feed keeps its ETag. */
export const lastUpdate = (feed: Feed): Date =>
  new Date(Math.max(...(feed.items.length ? feed.items.map((item) => +item.updatedAt) : [+feed.createdAt])));
