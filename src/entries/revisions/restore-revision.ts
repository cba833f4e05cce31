import type { Actor } from "../../platform/actor.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import type { Entry } from "../entry.js";
import { editableEntry, saveEntry } from "../save-entry.js";
import { wordsOf, type Revision } from "./history.js";
import { settleUnsaved } from "./unsaved.js";

export const findRevision = (parts: Parts, entry: Entry, id: number): Promise<Revision | undefined> =>
  parts.db<Revision>("entryRevisions").where({ weblogId: entry.weblogId, entryId: entry.id, id }).first();

/** Gives an entry the words of a revision. Those it has now become a revision in turn. */
export async function restoreRevision(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  { entryId, revisionId }: { entryId: number; revisionId: number },
): Promise<Entry> {
  const entry = await editableEntry(parts, actor, weblog, entryId);
  const words = wordsOf(found(await findRevision(parts, entry, revisionId)));
  return inTransaction(parts, async (tx) => {
    const restored = await saveEntry(tx, actor, weblog, {
      ...words,
      id: entry.id,
      // An early autosave may have had no title yet.
      title: words.title || undefined,
    });
    await settleUnsaved(tx, actor, entry);
    return restored;
  });
}
