import { hasRole, type Actor } from "../platform/actor.js";
import { DAY, fromNow } from "../platform/clock.js";
import { onlyRow } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { forbidden, found, refuse } from "../platform/errors.js";
import type { Task } from "../platform/jobs/tasks.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import type { Entry } from "./entry.js";
import { writingOf } from "./revisions/history.js";
import { mayEdit } from "./save-entry.js";
import { tellOfChange } from "./write-entry.js";

export const DAYS_IN_TRASH = 30;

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
    // Once published and taken back, it may hold others' work and readers' comments.
    if (entry.commentCount > 0 && !hasRole(actor, weblog, "author")) throw forbidden();
    await tx.db("entries").where({ weblogId: weblog.id, id }).delete();
  });

export const emptyTrash: Task = {
  name: "trash",
  everyMinutes: () => 60,
  async run({ db, clock }) {
    const count = await db("entries")
      .where({ status: "trashed" })
      .where("updatedAt", "<=", fromNow(clock, -DAYS_IN_TRASH * DAY))
      .delete();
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
  const { writer, writtenAt } = writingOf(before);
  // It names no form, so that one that is still open learns of this at its next save.
  const lastSave = { writer, writtenAt: writtenAt.getTime() };
  const rows = await tx
    .db<Entry>("entries")
    .where({ weblogId: weblog.id, id: before.id })
    .update({ ...to, lastSave, version: before.version + 1, updatedAt: tx.clock.now() })
    .returning("*");
  await tellOfChange(tx, { actor, weblog, entry: onlyRow(rows), before, quiet: false });
}
