import { announceWeblogChange } from "../platform/cache/changes.js";
import { inTransaction } from "../platform/database/transaction.js";
import { enqueue, type Queue } from "../platform/jobs/queue.js";
import type { Task } from "../platform/jobs/tasks.js";
import type { Parts } from "../platform/parts.js";
import { findWeblogById, type Weblog } from "../weblogs/weblog.js";
import { indexedFields, reindexEntries, type IndexedEntry } from "./index-entries.js";
import { stemmersFor } from "./stems.js";

const BATCH = 20;

/** So that a restart, or another weblog's turn, need not wait for all of a large weblog. */
const ENTRIES_A_JOB = 1000;

/**
 * Indexes a weblog's entries afresh, a few at a time, so that it can be searched and edited meanwhile. Gives the id
 * after which to go on, if any are left.
 */
async function reindexAfter(parts: Parts, weblog: Weblog, after: number): Promise<number | undefined> {
  const ids = await parts
    .db("entries")
    .where({ weblogId: weblog.id })
    .where("id", ">", after)
    .orderBy("id")
    .limit(ENTRIES_A_JOB)
    .pluck<number[]>("id");
  for (let start = 0; start < ids.length; start += BATCH) {
    await inTransaction(parts, async (tx) => {
      const entries = await tx
        .db("entries")
        .whereIn("id", ids.slice(start, start + BATCH))
        .orderBy("id")
        .forNoKeyUpdate()
        .select<IndexedEntry[]>(...indexedFields);
      await reindexEntries(tx, weblog, entries);
    });
  }
  const last = ids[ENTRIES_A_JOB - 1];
  if (!last) await announceWeblogChange(parts, weblog);
  return last;
}

export async function reindexWeblog(parts: Parts, weblog: Weblog): Promise<void> {
  for (let after: number | undefined = 0; after !== undefined;)
    after = await reindexAfter(parts, weblog, after);
}

export const reindexQueue: Queue<{ weblogId: number; after?: number }> = {
  name: "search-reindex",
  concurrency: 1,
  async perform(parts, { weblogId, after = 0 }) {
    const weblog = await findWeblogById(parts, weblogId);
    const last = weblog && (await reindexAfter(parts, weblog, after));
    if (last)
      await enqueue(parts, reindexQueue, { weblogId, after: last }, { key: `${weblogId} after ${last}` });
  },
};

export async function reindexForLanguage(
  tx: Parts,
  { before, weblog }: { before: Weblog; weblog: Weblog },
): Promise<void> {
  if (stemmersFor([before.locale, weblog.locale]).length > 1)
    await enqueue(tx, reindexQueue, { weblogId: weblog.id }, { key: String(weblog.id) });
}

/** For the operator, after moving to a Postgres whose stemmers differ. */
export const rebuildTask: Task = {
  name: "search-rebuild",
  async run(parts) {
    const weblogs = await parts.db<Weblog>("weblogs").orderBy("id");
    for (const weblog of weblogs) await reindexWeblog(parts, weblog);
    return `${weblogs.length} weblogs indexed`;
  },
};
