import { MINUTE } from "../../platform/clock.js";
import type { Parts } from "../../platform/parts.js";
import type { Entry, LastSave } from "../entry.js";

const LONGEST_RUN = 5 * MINUTE;
const LARGE_CUT = 100;

/** What a revision keeps of an entry. */
export type Words = Pick<Entry, "title" | "summary" | "text" | "format">;

export interface Revision extends Words {
  id: number;
  weblogId: number;
  entryId: number;
  writer: string;
  writtenAt: Date;
  /** These are set for a text that was typed but never saved into the entry. */
  formKey: string | null;
  formEdits: number | null;
  formFields: Record<string, unknown> | null;
  waitsFor: number | null;
}

export const wordsOf = ({ title, summary, text, format }: Words): Words => ({ title, summary, text, format });

const sameWords = (a: Words, b: Words): boolean =>
  a.title === b.title && a.summary === b.summary && a.text === b.text;

/** Who wrote an entry's present words, and when. */
export const writingOf = (entry: Entry): Pick<Revision, "writer" | "writtenAt"> => ({
  writer: entry.lastSave?.writer ?? entry.byline,
  writtenAt: new Date(entry.lastSave?.writtenAt ?? entry.updatedAt),
});

interface Saving {
  writer: string;
  now: Date;
  autosave: boolean;
  requestKey?: string | undefined;
  edits?: number | undefined;
}

/**
 * Whether the words that a save replaces become a revision. They always do, unless they are a step in a few
 * minutes of typing in one form, and little of them goes.
 */
export function planHistory(
  before: Entry | undefined,
  words: Words,
  { writer, now, autosave, requestKey: formKey, edits }: Saving,
): { keepsBefore: boolean; lastSave: LastSave } {
  const since = before?.lastSave?.formKey === formKey ? before?.lastSave?.typingSince : undefined;
  if (before && sameWords(before, words)) {
    const kept = writingOf(before);
    const typingSince = autosave ? since : undefined;
    return {
      keepsBefore: false,
      lastSave: { writer: kept.writer, writtenAt: kept.writtenAt.getTime(), formKey, edits, typingSince },
    };
  }
  const writtenAt = now.getTime();
  const continues =
    before !== undefined &&
    since !== undefined &&
    writtenAt - since < LONGEST_RUN &&
    !cutsMuch(before.text, words.text) &&
    !cutsMuch(before.summary, words.summary);
  const typingSince = autosave ? (continues ? since : writtenAt) : undefined;
  return { keepsBefore: !continues, lastSave: { writer, writtenAt, formKey, edits, typingSince } };
}

/** Judged by how much of the old text lies between the start and the end that both share. */
function cutsMuch(old: string, next: string): boolean {
  const shortest = Math.min(old.length, next.length);
  let start = 0;
  while (start < shortest && old[start] === next[start]) start++;
  let end = 0;
  while (start + end < shortest && old[old.length - 1 - end] === next[next.length - 1 - end]) end++;
  return old.length - start - end > Math.min(LARGE_CUT, old.length / 2);
}

export async function keepRevision(tx: Parts, entry: Entry): Promise<void> {
  await tx
    .db<Revision>("entryRevisions")
    .insert({ weblogId: entry.weblogId, entryId: entry.id, ...wordsOf(entry), ...writingOf(entry) });
}
