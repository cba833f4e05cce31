import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { MINUTE, SECOND } from "../clock.js";
import type { Dating } from "../http/finished-response.js";
import type { Parts } from "../parts.js";

// No time in the database says when a feed changed, since it also changes when an entry leaves it or a name in it is
// corrected. So each process remembers what it last sent at an address, and since when.

interface Version {
  digest: string;
  since: number;
  hasBeenSent: boolean;
}

const MOST_FEEDS = 20_000;
/** Dates count whole seconds, so those of a feed that changes more often run ahead of the clock. */
const FURTHEST_AHEAD = MINUTE;

const versionsBySite = new WeakMap<Parts["cache"], LRUCache<string, Version>>();

/** Dates the feed at `address`, whose bytes have this digest. Nothing while it changes too often for that. */
export function dateFeed({ cache, clock }: Parts, address: string, digest: string): Dating | undefined {
  const versions =
    versionsBySite.get(cache) ??
    new LRUCache<string, Version>({ maxSize: MOST_FEEDS, sizeCalculation: () => 1 });
  versionsBySite.set(cache, versions);
  const key = hash("sha1", address, "base64");
  const madeAt = +clock.now();
  const last = versions.get(key);
  const since = Math.max(madeAt - (madeAt % SECOND), (last?.since ?? 0) + SECOND);
  const version = last?.digest === digest ? last : { digest, since, hasBeenSent: false };
  if (version.since > madeAt + FURTHEST_AHEAD) return undefined;
  versions.set(key, version);
  return {
    lastModified: new Date(version.since).toUTCString(),
    isKnownBy(date) {
      const { hasBeenSent } = version;
      version.hasBeenSent = true;
      const time = date ? Date.parse(date) : NaN;
      // Another process may have given this date to the version before, or an earlier date to one in between.
      if (time === version.since) return hasBeenSent;
      return time > version.since && time > madeAt && time <= +clock.now();
    },
  };
}
