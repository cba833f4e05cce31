import { announceChange } from "../platform/cache/changes.js";
import { entryScope } from "../platform/cache/freshness.js";
import { DAY } from "../platform/clock.js";
import { inTransaction } from "../platform/database/transaction.js";
import { cancel, enqueue, type Queue } from "../platform/jobs/queue.js";
import type { Parts } from "../platform/parts.js";
import { mayBeTold } from "../weblogs/readers.js";
import { findWeblogById } from "../weblogs/weblog.js";
import { archiveScope, entriesScope } from "./entry-scopes.js";
import { isPublic, type Entry } from "./entry.js";
import { entryEvents, entrySaved, type EntryChange } from "./hooks.js";

/** Every change to an entry ends here, in its transaction and with its row locked. */
export async function tellOfChange(tx: Parts, change: EntryChange): Promise<void> {
  await entrySaved.run(tx, change);
  await announceEntryChange(tx, change);
  if (!change.quiet) await raiseEvent(tx, change);
}

/** Outdates what readers could see of an entry, before the change or after it. */
async function announceEntryChange(tx: Parts, { weblog, entry, before }: EntryChange): Promise<void> {
  const times = [entry, before].flatMap((each) =>
    each?.status === "published" ? Number(each.publishedAt) : [],
  );
  if (times.length === 0) return;
  const archive = Math.min(...times) < +tx.clock.now() - DAY ? [archiveScope(weblog)] : [];
  await announceChange(tx, "site", entriesScope(weblog), entryScope(entry), ...archive);
}

async function raiseEvent(tx: Parts, { weblog, entry, before }: EntryChange): Promise<void> {
  const now = tx.clock.now();
  const key = String(entry.id);
  // As long as its job waits, nobody has heard of a scheduled entry, even if its time has come.
  const wasWaiting = before?.status === "published" && (await cancel(tx, scheduledEntries, key));
  const known = before && isPublic(before, now) && !wasWaiting ? before : undefined;
  const isShown = isPublic(entry, now);
  if (entry.status === "published" && entry.publishedAt && !isShown)
    await enqueue(tx, scheduledEntries, { id: entry.id }, { key, notBefore: entry.publishedAt });

  if (!mayBeTold(tx, weblog) || (!known && !isShown)) return;
  const type = known ? (isShown ? "changed" : "withdrawn") : "appeared";
  await entryEvents.run(tx, { type, weblog, entry, before: known });
}

/** Readers see a scheduled entry by the clock alone. This job only tells the listeners. */
export const scheduledEntries: Queue<{ id: number }> = {
  name: "scheduled-entries",
  concurrency: 1,
  perform: (parts, { id }) =>
    inTransaction(parts, async (tx) => {
      const entry = await tx.db<Entry>("entries").where({ id }).forNoKeyUpdate().first();
      if (!entry || !isPublic(entry, tx.clock.now())) return;
      // The job goes in this transaction, so that neither a crash nor a save can make the entry appear twice.
      const weblog =
        (await cancel(tx, scheduledEntries, String(id))) && (await findWeblogById(tx, entry.weblogId));
      if (weblog && mayBeTold(tx, weblog))
        await entryEvents.run(tx, { type: "appeared", weblog, entry, before: undefined });
    }),
};
