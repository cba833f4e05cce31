import { isPublic, isPublicSql } from "../entries/entry.js";
import type { EntryChange } from "../entries/hooks.js";
import { sql } from "../platform/database/sql.js";
import { inTransaction, sendAhead } from "../platform/database/transaction.js";
import type { Parts } from "../platform/parts.js";
import { arePingsOn } from "./ping-settings.js";

async function queuePings(tx: Parts, weblogIds: number[]): Promise<void> {
  if (!arePingsOn(tx) || weblogIds.length === 0) return;
  await sendAhead(
    tx,
    `insert into ping_queue as old (weblog_id, target_id)
     select weblog_id, target_id from ping_links where weblog_id = any($1) and automatic order by 1, 2
     on conflict (weblog_id, target_id) do update set requests = old.requests + 1, attempts = 0`,
    [weblogIds],
  );
}

export async function queuePingsForEntry(tx: Parts, { weblog, entry, quiet }: EntryChange): Promise<void> {
  if (quiet || entry.status !== "published" || entry.kind !== "post") return;
  if (isPublic(entry, tx.clock.now())) return queuePings(tx, [weblog.id]);
  await sendAhead(
    tx,
    "insert into scheduled_pings (entry_id, due_at) values ($1, $2) on conflict (entry_id) do update set due_at = $2",
    [entry.id, entry.publishedAt],
  );
}

/** Queues pings for the scheduled entries that have appeared since the last pass. */
export function queuePingsComingDue(parts: Parts): Promise<void> {
  return inTransaction(parts, async (tx) => {
    const rows = await sql<{ weblogId: number }>(
      tx.db,
      `with due as (delete from scheduled_pings where due_at <= $1 returning entry_id)
       select distinct e.weblog_id from due join entries e on e.id = due.entry_id where ${isPublicSql("$1")}`,
      [tx.clock.now()],
    );
    await queuePings(
      tx,
      rows.map(({ weblogId }) => weblogId),
    );
  });
}
