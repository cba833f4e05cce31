import { randomUUID } from "node:crypto";
import { Freshness, type Scope } from "../platform/cache/freshness.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { bookmarkLinks } from "./hooks.js";

// A weblog may have 100,000 bookmarks. The thread that formats keeps them ready, and this one keeps only a name for
// their present state: their edition. They are read again only for a thread that lacks that edition.

/** Whoever changes what `bookmarkLinks` gives announces this. */
export const bookmarksScope = (weblog: { id: number }): Scope => `bookmarks:${weblog.id}`;

export interface BookmarkList {
  edition: string;
  /** Gives the links as JSON, which crosses to another thread far quicker than objects do. */
  read(): Promise<string>;
}

const beingRead = new Map<string, Promise<string>>();

/** Nothing for a weblog without bookmarks. */
export async function bookmarkList(parts: Parts, weblog: Weblog): Promise<BookmarkList | undefined> {
  const load = async (): Promise<string> =>
    JSON.stringify((await bookmarkLinks.run(parts, { weblog })).flat());
  let justLoaded: string | undefined;
  const edition = await parts.cache.remember(
    `bookmark edition ${weblog.id}`,
    new Freshness(),
    async (own) => {
      own.dependsOn(bookmarksScope(weblog));
      justLoaded = await load();
      return justLoaded === "[]" ? null : randomUUID();
    },
  );
  if (!edition) return undefined;
  return {
    edition,
    read() {
      const reading = beingRead.get(edition) ?? (justLoaded ? Promise.resolve(justLoaded) : load());
      beingRead.set(edition, reading);
      return reading.finally(() => beingRead.delete(edition));
    },
  };
}
