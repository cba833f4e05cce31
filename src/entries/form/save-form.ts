import { formatEntry, withTypedParagraphs } from "../../formatting/format-entry.js";
import { hasOwnParagraphs } from "../../formatting/typed-paragraphs.js";
import { invalidField, message, Refusal } from "../../platform/errors.js";
import { warnFirst } from "../../platform/forms/cautions.js";
import type { Merged } from "../../platform/forms/changed-fields.js";
import type { Notice } from "../../platform/http/notices.js";
import type { Fields } from "../../platform/http/request-fields.js";
import { idFrom, validate } from "../../platform/validation.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { allowedEditors } from "../editor-settings.js";
import { entryInput, LARGEST_ENTRY } from "../entry-input.js";
import type { Entry } from "../entry.js";
import { entryFormSubmitted } from "../hooks.js";
import { keepUnsaved } from "../revisions/unsaved.js";
import { cannotEdit, editableEntry, entryOfInput, mayEdit, saveEntry } from "../save-entry.js";
import { basisOf, hasTextsOf, mergeSettings, readBasis, settingsOf, withSettingsOf } from "./basis.js";

export const typedSource = entryInput.pick({
  title: true,
  summary: true,
  text: true,
  format: true,
  plugins: true,
});

/** The entry in the address, or on New Entry the one that the sent form has made already. */
export async function entryOfVisit({
  parts,
  actor,
  weblog,
  param,
  body,
}: WeblogVisit): Promise<Entry | undefined> {
  if (param("id")) return editableEntry(parts, actor, weblog, idFrom(param("id")));
  const requestKey = typeof body.requestKey === "string" ? body.requestKey : undefined;
  const entry = await entryOfInput(parts, weblog, { requestKey });
  if (entry && !mayEdit(actor, weblog, entry)) throw cannotEdit(actor, weblog, entry);
  return entry;
}

/** The entry has changed since its form was opened. */
export class EntryConflict extends Refusal {
  constructor(readonly merged: Merged) {
    super("conflict", message("entries.conflict"));
  }
}

/** What has changed in the entry's settings since the form was last in step with it. */
export async function changesSince(visit: WeblogVisit, entry: Entry, form: Fields): Promise<Merged> {
  const basis = readBasis(form);
  // The answer to the form's last autosave has not reached it, so what differs is its own doing.
  const isAhead = entry.lastSave?.formKey === form.requestKey && Number(form.version) !== entry.version;
  if (!basis || isAhead) return { kept: {}, conflicts: {} };
  return mergeSettings(visit, basis, form, entry);
}

/** The input for `saveEntry` that other features make of their fields in the form. */
export async function inputOfPanels(
  visit: WeblogVisit,
  entry: Entry | undefined,
  isAutosave = false,
): Promise<{ input: Fields; notices: Notice[] }> {
  const additions = await entryFormSubmitted.run(visit.parts, { ...visit, entry, isAutosave });
  return {
    input: Object.assign({}, ...additions.map((each) => each?.input)) as Fields,
    notices: additions.flatMap((each) => each?.notices ?? []),
  };
}

/** Saves the visit's form. What was changed elsewhere, and not in the form, goes into `visit.body` first. */
export async function saveForm(
  visit: WeblogVisit,
  before: Entry | undefined,
): Promise<{ entry: Entry; notices: Notice[] }> {
  const { parts, actor, weblog, body } = visit;
  requireOfferedEditor(visit, before);
  const merged = before ? await takeInChanges(visit, before) : { kept: {}, conflicts: {} };
  if (before) await warnOfNewLook(visit, before);
  if (body.edits === "0") await keepParagraphs(visit, before);
  const { input, notices } = await inputOfPanels(visit, before);
  try {
    if (Object.keys(merged.conflicts).length > 0) throw new EntryConflict(merged);
    const state = { id: before?.id, version: body.replaces ?? body.version };
    return { entry: await saveEntry(parts, actor, weblog, { ...body, ...input, ...state }), notices };
  } catch (error) {
    if (!(error instanceof Refusal) || error.kind !== "conflict") throw error;
    if (before && body.requestKey) await keepUnsaved(parts, actor, before, body);
    throw new EntryConflict(merged);
  }
}

async function takeInChanges(visit: WeblogVisit, entry: Entry): Promise<Merged> {
  const { body } = visit;
  const merged = await changesSince(visit, entry, body);
  const basis = readBasis(body);
  const names = Object.keys(merged.kept);
  if (basis && names.length > 0) {
    const present = basisOf(entry, await settingsOf(visit, entry));
    Object.assign(body, merged.kept, { _basis: JSON.stringify(withSettingsOf(basis, present, names)) });
  }
  return merged;
}

function requireOfferedEditor({ parts, body: { format } }: WeblogVisit, entry: Entry | undefined): void {
  const offered: unknown[] = [undefined, entry?.format, ...parts.settings.get(allowedEditors)];
  if (!offered.includes(format)) throw invalidField("format", "entries.editorNotOffered");
}

/** For a form without the page's script, which does this as it is typed. */
async function keepParagraphs({ weblog, body: form }: WeblogVisit, before: Entry | undefined): Promise<void> {
  const { format = before?.format, plugins = [] } = typedSource.safeParse(form).data ?? {};
  if (!format || hasOwnParagraphs(format, plugins)) return;
  for (const name of ["summary", "text"] as const) {
    const typed = form[name];
    if (typeof typed === "string" && typed.length <= LARGEST_ENTRY)
      form[name] = await withTypedParagraphs(weblog, typed, before?.[name] ?? "");
  }
}

/** The page's script carries a text over to another editor. Without it, the same text is read in another way. */
async function warnOfNewLook(visit: WeblogVisit, entry: Entry): Promise<void> {
  const { parts, weblog, body, t } = visit;
  if (!body.format || body.format === entry.format || !hasTextsOf(visit, entry, body)) return;
  const source = { ...entry, ...validate(typedSource, body) };
  async function lookIn(format: Entry["format"]): Promise<string> {
    const { summaryHtml, textHtml } = await formatEntry(parts, weblog, { ...source, format });
    return [summaryHtml, textHtml]
      .map((html) => html.replace(/\s+/g, " ").replaceAll("> <", "><").trim())
      .join("\n");
  }
  if ((await lookIn(entry.format)) === (await lookIn(source.format))) return;
  const from = t(`setting.editor.${entry.format}`);
  const to = t(`setting.editor.${source.format}`);
  warnFirst(visit, [message("entries.newLook", { from, to })]);
}
