import type { Merged } from "../../platform/forms/changed-fields.js";
import type { Fields } from "../../platform/http/request-fields.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import type { Entry } from "../entry.js";
import { wordsOf, type Revision } from "../revisions/history.js";
import { waitingText } from "../revisions/unsaved.js";
import { hasSaved } from "../save-entry.js";
import { digestOfWords, mergeSettings, readBasis } from "./basis.js";

/** A form that was autosaved beside its entry, brought up to date with the entry's settings. */
export interface ResumedForm {
  fields: Fields;
  merged: Merged;
}

/** Nothing if the entry's words have changed since, as the two texts can then only be compared. */
export async function resumeForm(
  visit: WeblogVisit,
  entry: Entry,
  revision: Revision,
): Promise<ResumedForm | undefined> {
  const { _basis, version, ...typed } = revision.formFields ?? {};
  const basis = readBasis({ _basis });
  if (Number(version) !== entry.version && basis?.words !== digestOfWords(entry)) return undefined;
  const merged = basis ? await mergeSettings(visit, basis, typed, entry) : { kept: {}, conflicts: {} };
  return { fields: { ...typed, ...merged.kept, ...wordsOf(revision), version: entry.version }, merged };
}

/** What this writer typed for the entry, and has neither saved nor set aside. */
export async function waitingForm(
  visit: WeblogVisit,
  entry: Entry,
): Promise<{ revision: Revision; resumed: ResumedForm | undefined } | undefined> {
  const revision = await waitingText(visit.parts, visit.actor, entry);
  if (!revision || hasSaved(entry, { requestKey: revision.formKey ?? "", edits: revision.formEdits ?? 0 }))
    return undefined;
  return { revision, resumed: await resumeForm(visit, entry, revision) };
}
