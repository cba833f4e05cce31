import { onlyRow, prepared, sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import { MB } from "../../platform/validation.js";
import { exceeds, surplusOf, type Bound, type Candidate } from "./thinning.js";
import { MINUTE } from "../../platform/clock.js";
import { isPublic, type Entry, type LastSave } from "../entry.js";

const LONGEST_RUN = 5 * MINUTE;
const LARGE_CUT = 100;

/** What a revision keeps of an entry. */
export type Words = Pick<Entry, "title" | "summary" | "text" | "format">;

export interface Revision extends Words {
  id: number;
  weblogId: number;
  entryId: number;
  writer: string;
  writerId: number | null;
  writtenAt: Date;
  /** Whether readers could see these words. */
  wasPublic: boolean;
  /** Older than the bound on revisions, and so never thinned. */
  isPermanent: boolean;
  /** For a text that was typed but never saved into the entry: when the run of autosaves began that led to it. */
  typingSince: Date | null;
  /** These are set for the last such text of each form. */
  formKey: string | null;
  formEdits: number | null;
  formFields: Record<string, unknown> | null;
  waitsFor: number | null;
}

export const wordsOf = ({ title, summary, text, format }: Words): Words => ({ title, summary, text, format });

export const sameWords = (a: Words, b: Words): boolean =>
  a.title === b.title && a.summary === b.summary && a.text === b.text;

/** Who wrote an entry's present words, and when. */
export const writingOf = (entry: Entry): Pick<Revision, "writer" | "writtenAt"> => ({
  writer: entry.lastSave?.writer ?? entry.byline,
  writtenAt: new Date(entry.lastSave?.writtenAt ?? entry.updatedAt),
});

/** Whether readers see an entry's present words, or did before it was taken back. */
const hasPublicWords = (entry: Entry, now: Date): boolean =>
  isPublic(entry, now) || entry.lastSave?.wasPublic === true;

/** What `lastSave` says after a change that leaves the words as they are. */
export function lastSaveOfWords(entry: Entry, now: Date): LastSave {
  const { writer, writtenAt } = writingOf(entry);
  return { writer, writtenAt: writtenAt.getTime(), ...(hasPublicWords(entry, now) && { wasPublic: true }) };
}

/** What an autosave put aside, as far as `change` does not settle it. */
export function otherFieldsBeside({ lastSave }: Entry, change = {}): Pick<LastSave, "otherFields"> {
  const fields = Object.entries(lastSave?.otherFields ?? {}).filter(([name]) => !(name in change));
  return fields.length > 0 ? { otherFields: Object.fromEntries(fields) } : {};
}

interface Saving {
  writer: string;
  writerId: number | null;
  now: Date;
  autosave: boolean;
  requestKey?: string | undefined;
  edits?: number | undefined;
}

/** Whether the words that a save replaces become a revision. They always do, unless it continues a run. */
export function planHistory(
  before: Entry | undefined,
  words: Words,
  { writer, writerId, now, autosave, requestKey: formKey, edits }: Saving,
): { keepsBefore: boolean; lastSave: LastSave; writerId: number | null } {
  const since = before?.lastSave?.formKey === formKey ? before?.lastSave?.typingSince : undefined;
  if (before && sameWords(before, words)) {
    const typingSince = autosave ? since : undefined;
    const lastSave = { ...lastSaveOfWords(before, now), formKey, edits, typingSince };
    return { keepsBefore: false, lastSave, writerId: before.writerId };
  }
  const writtenAt = now.getTime();
  const continues = before?.writerId === writerId && continuesRun(before, words, since, now);
  const typingSince = autosave ? (continues ? since : writtenAt) : undefined;
  return { keepsBefore: !continues, lastSave: { writer, writtenAt, formKey, edits, typingSince }, writerId };
}

/** Whether `next` is one more step in a few minutes of typing in one form, and little of `old` goes. */
export const continuesRun = (old: Words, next: Words, since: number | undefined, now: Date): boolean =>
  since !== undefined &&
  now.getTime() - since < LONGEST_RUN &&
  !cutsMuch(old.text, next.text) &&
  !cutsMuch(old.summary, next.summary);

/** Judged by how much of the old text lies between the start and the end that both share. */
function cutsMuch(old: string, next: string): boolean {
  const shortest = Math.min(old.length, next.length);
  let start = 0;
  while (start < shortest && old[start] === next[start]) start++;
  let end = 0;
  while (start + end < shortest && old[old.length - 1 - end] === next[next.length - 1 - end]) end++;
  return old.length - start - end > Math.min(LARGE_CUT, old.length / 2);
}

/** For each writer of an entry, so that nobody's saves push out another's. */
const BOUND: Bound = { count: 500, bytes: 100 * MB };

/** The size of a revision. Postgres knows it without reading the texts. */
export const BYTES = "octet_length(title) + octet_length(summary) + octet_length(text)";

const COUNTED =
  "entry_id = $1 and writer_id is not distinct from $2 and waits_for is null and not is_permanent";

// The totals come with the insert, which they do not see yet, so a save within the bound costs no more.
const INSERT = `
  with added as (
    insert into entry_revisions
      (entry_id, writer_id, weblog_id, title, summary, text, format, writer, written_at, was_public, classic_markdown)
    values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) returning ${BYTES} as bytes)
  select count(*) + 1 as count, coalesce(sum(${BYTES}), 0) + (select bytes from added) as bytes
  from entry_revisions where ${COUNTED}`;

/** Makes a revision of the words that `entry` had. The entry's row must be locked. */
export async function keepRevision(tx: Parts, entry: Entry): Promise<void> {
  const { id, writerId, weblogId, title, summary, text, format } = entry;
  const { writer, writtenAt } = writingOf(entry);
  const wasPublic = hasPublicWords(entry, tx.clock.now());
  const values = [id, writerId, weblogId, title, summary, text, format, writer, writtenAt, wasPublic];
  if (exceeds(onlyRow(await prepared<Bound>(tx.db, INSERT, [...values, entry.classicMarkdown])), BOUND))
    await thinRevisions(tx, entry, writerId);
}

/** Thins one writer's revisions of an entry, if they are past the bound. The entry's row must be locked. */
export async function thinRevisions(tx: Parts, entry: Entry, writerId: number | null): Promise<void> {
  const revisions = await sql<Candidate>(
    tx.db,
    `select id, written_at, ${BYTES} as bytes,
       id = (select max(id) from entry_revisions where entry_id = $1 and was_public) as must_stay
     from entry_revisions where ${COUNTED} order by written_at desc, id desc`,
    [entry.id, writerId],
  );
  const surplus = surplusOf(revisions, BOUND);
  if (surplus.length > 0) await tx.db("entryRevisions").whereIn("id", surplus).delete();
}
