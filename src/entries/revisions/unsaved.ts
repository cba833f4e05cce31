import type { Actor } from "../../platform/actor.js";
import { onlyRow, prepared } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { describeSize, MB, validate } from "../../platform/validation.js";
import { entryInput, type EntryInput } from "../entry-input.js";
import type { Entry } from "../entry.js";
import {
  BYTES,
  continuesRun,
  sameWords,
  thinRevisions,
  wordsOf,
  type Revision,
  type Words,
} from "./history.js";
import { exceeds, type Bound } from "./thinning.js";

/** Of a field beside the words, such as the tags. */
export const LONGEST_FIELD = 32_000;
const MOST_FIELDS = 40;

/** Of the texts that wait for one writer in one entry. None is ever dropped, so more are refused. */
const MOST_WAITING: Bound = { count: 200, bytes: 100 * MB };

/** Makes a form's text a revision like any other, which the form no longer changes. */
const DETACHED = { formKey: null, formEdits: null, formFields: null, waitsFor: null };

const typedWords = entryInput
  .pick({ title: true, summary: true, text: true, format: true, requestKey: true, edits: true })
  .required({ requestKey: true });

/**
 * Keeps what a form holds beside its entry, which stays as it is: an autosave of something published, or a
 * save that met a conflict. What the form held before becomes a revision by the same rule as in a draft.
 * False if these edits were kept before.
 */
export async function keepUnsaved(
  parts: Parts,
  actor: Actor,
  entry: Entry,
  form: Record<string, unknown>,
): Promise<boolean> {
  const { requestKey: formKey, edits = 0, ...typed } = validate(typedWords, form);
  const now = parts.clock.now();
  const row = {
    ...wordsOf({ ...entry, ...typed }),
    writer: actor.fullName,
    writerId: actor.id,
    writtenAt: now,
    formKey,
    formEdits: edits,
    formFields: otherFieldsOf(form),
    waitsFor: actor.id,
  };
  return inTransaction(parts, async (tx) => {
    const revisions = () => tx.db<Revision>("entryRevisions");
    found(await tx.db("entries").where({ id: entry.id }).forNoKeyUpdate().first("id"));
    const earlier = await revisions().where({ entryId: entry.id, formKey }).first();
    // Without scripts nothing counts the edits, and the later text always wins.
    if (earlier && edits > 0 && edits <= (earlier.formEdits ?? 0)) return false;

    if (earlier?.waitsFor === actor.id && mayReplace(earlier, row, now)) {
      await revisions().where({ id: earlier.id }).update(row);
    } else {
      if (earlier) await revisions().where({ id: earlier.id }).update(detached(earlier));
      await revisions().insert({ ...row, weblogId: entry.weblogId, entryId: entry.id, typingSince: now });
      await thinRevisions(tx, entry, actor.id);
    }
    await refuseIfTooMuchWaits(tx, actor, entry);
    return true;
  });
}

const besideWords = (form: Record<string, unknown>): [string, unknown][] =>
  Object.entries(form)
    .filter(([name]) => !(name in typedWords.shape) && /^(_basis|[a-z]\w{0,40})$/.test(name))
    .filter(([name, value]) => !/^(status|id|replaces)$/.test(name) && value !== undefined)
    .slice(0, MOST_FIELDS);

/** The fields that `keepUnsaved` leaves out. */
export const overlongFields = (form: Record<string, unknown>): string[] =>
  besideWords(form).flatMap(([name, value]) => (JSON.stringify(value).length > LONGEST_FIELD ? name : []));

function otherFieldsOf(form: Record<string, unknown>): Record<string, unknown> {
  const overlong = overlongFields(form);
  return Object.fromEntries(besideWords(form).filter(([name]) => !overlong.includes(name)));
}

const mayReplace = (earlier: Revision, words: Words, now: Date): boolean =>
  sameWords(earlier, words) || continuesRun(earlier, words, earlier.typingSince?.getTime(), now);

/** Its `typingSince` still shows that it was never saved. */
const detached = ({ typingSince, writtenAt }: Revision): Partial<Revision> => ({
  ...DETACHED,
  typingSince: typingSince ?? writtenAt,
});

async function refuseIfTooMuchWaits(tx: Parts, actor: Actor, entry: Entry): Promise<void> {
  const waiting = await prepared<Bound>(
    tx.db,
    `select count(*), coalesce(sum(${BYTES}), 0) as bytes from entry_revisions
     where entry_id = $1 and waits_for = $2 and not is_permanent`,
    [entry.id, actor.id],
  );
  if (!exceeds(onlyRow(waiting), MOST_WAITING)) return;
  const { count, bytes } = MOST_WAITING;
  throw refuse("tooLarge", "entries.unsaved.tooMuch", { count, size: describeSize(bytes) });
}

/** The newest unsaved text that this writer has neither saved nor set aside. */
export const waitingText = (parts: Parts, actor: Actor, entry: Entry): Promise<Revision | undefined> =>
  parts
    .db<Revision>("entryRevisions")
    .where({ weblogId: entry.weblogId, entryId: entry.id, waitsFor: actor.id ?? 0 })
    .orderByRaw("written_at desc, id desc")
    .first();

// What the form has sent since the edits that are saved ($4) goes on waiting.
const SETTLE = `
  with others as (
    update entry_revisions set waits_for = null where entry_id = $1 and waits_for = $2 and form_key <> $3)
  delete from entry_revisions
  where entry_id = $1 and waits_for = $2 and form_key = $3 and (form_edits <= $4 or $4 = 0) returning *`;

/**
 * Stops reminding the writer of their unsaved texts, which stay among the revisions.
 * That of the form which has just saved `entry` goes, if it was only a step towards the saved words.
 */
export async function settleUnsaved(
  tx: Parts,
  actor: Actor,
  entry: Entry,
  { requestKey = "", edits = 0 }: Pick<EntryInput, "requestKey" | "edits"> = {},
): Promise<void> {
  const [own] = await prepared<Revision>(tx.db, SETTLE, [entry.id, actor.id, requestKey, edits]);
  // Putting back the rare text that must stay spares every other save a statement.
  if (own && !mayReplace(own, entry, tx.clock.now()))
    await tx.db<Revision>("entryRevisions").insert({ ...own, ...detached(own) });
}
