import { weblogScope } from "../platform/cache/freshness.js";
import { DAY } from "../platform/clock.js";
import type { Weblog } from "../weblogs/weblog.js";
import { archiveScope, endOfArchive } from "./entry-scopes.js";
import type { Reading } from "./public-entries.js";

/** Below this sum, counting everything again is as quick as adding up two counts. */
const MANY = 500;

/** Counts a weblog's entries that were published from one moment and before another. */
type Count<Key> = (from: Date | "-infinity", until: Date | "infinity") => Promise<Map<Key, number>>;

interface Past<Key> {
  until: Date;
  counts: Map<Key, number>;
}

/** For a large weblog the older entries are counted once a day, so that a new post costs what it does in a small one. */
export async function countOverTime<Key>(
  { parts, freshness }: Reading,
  weblog: Weblog,
  name: string,
  count: Count<Key>,
): Promise<Map<Key, number>> {
  const { cache, clock } = parts;
  const key = `past ${name} ${weblog.id}`;
  const past = cache.recall(key, freshness) as Past<Key> | undefined;
  const counts = await count(past?.until ?? "-infinity", "infinity");
  if (past) {
    for (const [each, number] of past.counts) counts.set(each, number + (counts.get(each) ?? 0));
  } else if ([...counts.values()].reduce((sum, number) => sum + number, 0) >= MANY) {
    await cache.remember(key, freshness, async (own): Promise<Past<Key>> => {
      own.dependsOn(weblogScope(weblog));
      own.dependsOn(archiveScope(weblog));
      own.expiresBy(+clock.now() + DAY);
      const until = endOfArchive(parts);
      return { until, counts: await count("-infinity", until) };
    });
  }
  return counts;
}
