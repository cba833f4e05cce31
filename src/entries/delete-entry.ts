import type { Actor } from "../platform/actor.js";
import { announceWeblogChange } from "../platform/cache/changes.js";
import { inTransaction } from "../platform/database/transaction.js";
import { forbidden, found } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { findEntry } from "./entry.js";
import { mayEdit } from "./save-entry.js";

export async function deleteEntry(parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<void> {
  await inTransaction(parts, async (tx) => {
    if (!mayEdit(actor, weblog, found(await findEntry(tx, weblog, id)))) throw forbidden();
    await tx.db("entries").where({ weblogId: weblog.id, id }).delete();
    await announceWeblogChange(tx, weblog);
  });
}
