import { may, type Actor } from "../platform/actor.js";
import { DAY, fromNow } from "../platform/clock.js";
import { onlyRow, sql } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { forbidden, found, refuse } from "../platform/errors.js";
import { hourly } from "../platform/jobs/schedules.js";
import type { Task } from "../platform/jobs/tasks.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { tellOfChange } from "./entry-changes.js";
import { hasBeenPublic, type Entry } from "./entry.js";
import { deleteForGood } from "./gone.js";
import { lastSaveOfWords, otherFieldsBeside } from "./revisions/history.js";
import { mayEdit } from "./save-entry.js";

export const DAYS_IN_TRASH = 30;

/**
 * For entries as `e`: it never was public and holds nobody's words but its author's, which is all that a limited
 * blogger may delete for good. What is not known counts against it.
 */
const IS_AUTHORS_ALONE = `coalesce(
  not e.was_public and e.writer_id = e.author_id
  and not exists (select from entry_revisions where entry_id = e.id and writer_id is distinct from e.author_id)
  and not exists (select from comments where entry_id = e.id), false)`;

/** For entries as `e`: it is in the trash, and time will not delete it. */
export const STAYS_IN_TRASH = `(e.trashed_by_limited and not ${IS_AUTHORS_ALONE})`;

/** Whether the actor may delete for good an entry that they may edit. */
export async function mayPurge(parts: Parts, actor: Actor, weblog: Weblog, entry: Entry): Promise<boolean> {
  if (may(actor, weblog, "editAll")) return true;
  const text = `select from entries e where id = $1 and ${IS_AUTHORS_ALONE}`;
  return (await sql(parts.db, text, [entry.id])).length > 0;
}

/** Moves an entry to the trash. */
export const deleteEntry = (parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<void> =>
  withLockedEntry(parts, actor, weblog, id, async (tx, entry) => {
    if (entry.status === "trashed") return;
    await move(tx, actor, weblog, entry, { status: "trashed", trashedFrom: entry.status });
  });

/** Takes an entry out of the trash, as what it was before. */
export const restoreEntry = (parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<void> =>
  withLockedEntry(parts, actor, weblog, id, async (tx, entry) => {
    if (entry.status !== "trashed") return;
    await move(tx, actor, weblog, entry, { status: entry.trashedFrom ?? "draft", trashedFrom: null });
  });

/** Deletes for good an entry that is in the trash, with its revisions and comments. */
export const purgeEntry = (parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<void> =>
  withLockedEntry(parts, actor, weblog, id, async (tx, entry) => {
    if (entry.status !== "trashed") throw refuse("invalid", "entries.notInTrash");
    if (!(await mayPurge(tx, actor, weblog, entry))) throw refuse("forbidden", "entries.notYoursToPurge");
    await deleteForGood(tx, "e.id = $1", [entry.id]);
  });

export const emptyTrash: Task = {
  name: "trash",
  schedule: hourly,
  async run(parts) {
    const isDue = `e.status = 'trashed' and e.updated_at <= $1 and not ${STAYS_IN_TRASH}`;
    const count = await deleteForGood(parts, isDue, [fromNow(parts.clock, -DAYS_IN_TRASH * DAY)]);
    return `Deleted from the trash: ${count}`;
  },
};

function withLockedEntry(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
  work: (tx: Parts, entry: Entry) => Promise<void>,
): Promise<void> {
  return inTransaction(parts, async (tx) => {
    const where = { weblogId: weblog.id, id };
    const entry = found(await tx.db<Entry>("entries").where(where).forNoKeyUpdate().first());
    if (!mayEdit(actor, weblog, entry)) throw forbidden();
    await work(tx, entry);
  });
}

async function move(
  tx: Parts,
  actor: Actor,
  weblog: Weblog,
  before: Entry,
  to: Pick<Entry, "status" | "trashedFrom">,
): Promise<void> {
  const now = tx.clock.now();
  const rows = await tx
    .db<Entry>("entries")
    .where({ weblogId: weblog.id, id: before.id })
    .update({
      ...to,
      trashedByLimited: to.status === "trashed" && !may(actor, weblog, "editAll"),
      wasPublic: hasBeenPublic(before, now),
      // It names no form, so that one that is still open learns of this at its next save.
      lastSave: { ...lastSaveOfWords(before, now), ...otherFieldsBeside(before) },
      version: before.version + 1,
      updatedAt: now,
    })
    .returning("*");
  await tellOfChange(tx, { actor, weblog, entry: onlyRow(rows), before, quiet: false });
}
