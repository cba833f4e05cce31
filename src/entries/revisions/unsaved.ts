import type { Actor } from "../../platform/actor.js";
import { prepared } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import { validate } from "../../platform/validation.js";
import { entryInput } from "../entry-input.js";
import type { Entry } from "../entry.js";
import { wordsOf, type Revision } from "./history.js";

const LARGEST_FIELDS = 32_000;

const typedWords = entryInput
  .pick({ title: true, summary: true, text: true, format: true, requestKey: true, edits: true })
  .required({ requestKey: true });

/**
 * Keeps what a form holds beside its entry, which stays as it is: an autosave of something published, or a
 * save that met a conflict. False if these edits were kept before.
 */
export async function keepUnsaved(
  parts: Parts,
  actor: Actor,
  entry: Entry,
  form: Record<string, unknown>,
): Promise<boolean> {
  const { requestKey, edits = 0, ...words } = validate(typedWords, form);
  const settings = Object.fromEntries(
    Object.entries(form).filter(
      ([name]) => !(name in typedWords.shape) && !/^(_|status$|id$|replaces$)/.test(name),
    ),
  );
  const kept = await parts
    .db<Revision>("entryRevisions")
    .insert({
      weblogId: entry.weblogId,
      entryId: entry.id,
      ...wordsOf({ ...entry, ...words }),
      writer: actor.fullName,
      writtenAt: parts.clock.now(),
      formKey: requestKey,
      formEdits: edits,
      formFields: JSON.stringify(settings).length > LARGEST_FIELDS ? {} : settings,
      waitsFor: actor.id,
    })
    .onConflict(["entryId", "formKey"])
    .merge()
    // Without scripts nothing counts the edits, and the later text always wins.
    .whereRaw("entry_revisions.form_edits < excluded.form_edits or excluded.form_edits = 0")
    .returning("id");
  return kept.length > 0;
}

/** The newest unsaved text that this writer has neither saved nor set aside. */
export const waitingText = (parts: Parts, actor: Actor, entry: Entry): Promise<Revision | undefined> =>
  parts
    .db<Revision>("entryRevisions")
    .where({ weblogId: entry.weblogId, entryId: entry.id, waitsFor: actor.id ?? 0 })
    .orderByRaw("written_at desc, id desc")
    .first();

/**
 * Stops reminding the writer of their unsaved texts, which stay among the revisions.
 * That of the form `savedFrom` goes, as the entry now holds it.
 */
export async function settleUnsaved(tx: Parts, actor: Actor, entry: Entry, savedFrom = ""): Promise<void> {
  await prepared(
    tx.db,
    `with saved as (delete from entry_revisions where entry_id = $1 and form_key = $3 and waits_for = $2)
     update entry_revisions set waits_for = null where entry_id = $1 and form_key <> $3 and waits_for = $2`,
    [entry.id, actor.id, savedFrom],
  );
}
