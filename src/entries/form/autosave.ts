import { found, message, Refusal, type Message } from "../../platform/errors.js";
import type { Fields } from "../../platform/http/request-fields.js";
import { validate } from "../../platform/validation.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { entryInput } from "../entry-input.js";
import type { Entry } from "../entry.js";
import { keepUnsaved, LONGEST_FIELD, overlongFields } from "../revisions/unsaved.js";
import { cannotEdit, entryOfInput, hasSaved, isChangedElsewhere, mayEdit, saveEntry } from "../save-entry.js";
import { basisOf, readBasis, settingsOf, withSettingsOf, type Basis } from "./basis.js";
import { changesSince, inputOfPanels } from "./save-form.js";

export interface Autosaved {
  entry: Entry;
  /** `saved` into a draft; `kept` beside an entry that is no draft; `conflict`: kept, and changed elsewhere. */
  state: "saved" | "kept" | "conflict";
  /** False if the server had these edits already. */
  isNews: boolean;
  /** The fields that could not be saved, each with the reason. */
  leftOut: Record<string, Message>;
  /** For the form, once it is in step with the entry. */
  basis?: Basis;
}

const formState = entryInput
  .pick({ id: true, requestKey: true, version: true, edits: true })
  .required({ requestKey: true, version: true, edits: true });

const MOST_TYPED_FIELDS = 20;
const ESSENTIAL = ["summary", "text", "format"];

/** Saves what an open form holds. A draft is changed; of anything else, readers and reviewers see no change. */
export async function autosaveEntry(
  visit: WeblogVisit,
  { status: _status, ...form }: Fields,
): Promise<Autosaved> {
  const { parts, actor, weblog } = visit;
  const state = validate(formState, form);
  let entry = await entryOfInput(parts, weblog, state);
  if (entry && !mayEdit(actor, weblog, entry))
    throw cannotEdit(actor, weblog, entry, "entries.published.whileTyping");
  if (!entry || entry.status === "draft") {
    try {
      return await saveDraft(visit, entry, form);
    } catch (error) {
      if (!(error instanceof Refusal) || error.kind !== "conflict") throw error;
    }
    entry = found(await entryOfInput(parts, weblog, state));
  }
  if (hasSaved(entry, state)) return { entry, state: "saved", isNews: false, leftOut: {} };

  const isConflict = isChangedElsewhere(entry, state);
  const _basis =
    form._basis ?? (!isConflict && JSON.stringify(basisOf(entry, await settingsOf(visit, entry))));
  const isNews = await keepUnsaved(parts, actor, entry, { ...form, _basis });
  const tooLong = message("invalid.tooLong", { limit: LONGEST_FIELD });
  const leftOut = Object.fromEntries(overlongFields(form).map((name) => [name, tooLong]));
  return { entry, state: isConflict ? "conflict" : "kept", isNews, leftOut };
}

/** A setting that is half typed must not keep the rest from being saved. It stays beside the entry, as typed. */
async function saveDraft(visit: WeblogVisit, before: Entry | undefined, sent: Fields): Promise<Autosaved> {
  const { parts, actor, weblog } = visit;
  const kept = before ? (await changesSince(visit, before, sent)).kept : {};
  const form = { ...sent, ...kept };
  const leftOut: Record<string, Message> = {};
  for (;;) {
    const body = Object.fromEntries(Object.entries(form).filter(([name]) => !(name in leftOut)));
    try {
      const { input } = await inputOfPanels({ ...visit, body }, before, true);
      const autosave = { otherFields: typedFieldsOf(form, leftOut) };
      const entry = await saveEntry(parts, actor, weblog, { ...body, ...input }, { autosave });
      const basis = basisOf(entry, await settingsOf(visit, entry));
      // The form still shows its own values of what was kept.
      const shown = withSettingsOf(basis, readBasis(sent) ?? basis, Object.keys(kept));
      return { entry, state: "saved", isNews: true, leftOut, basis: shown };
    } catch (error) {
      const wrong = Object.entries(error instanceof Refusal ? error.fields : {}).filter(
        ([name]) => name in body,
      );
      if (wrong.length === 0 || wrong.some(([name]) => ESSENTIAL.includes(name))) throw error;
      Object.assign(leftOut, Object.fromEntries(wrong));
    }
  }
}

/** Those that were refused, and those of other features, which an autosave gives no time to check them. */
const typedFieldsOf = (form: Fields, leftOut: Fields): Record<string, string> =>
  Object.fromEntries(
    Object.entries(form)
      .filter((field): field is [string, string] => typeof field[1] === "string")
      .filter(([name]) => /^[a-z]\w{0,40}$/.test(name) && name !== "replaces")
      .filter(
        ([name, value]) => (name in leftOut || !(name in entryInput.shape)) && value.length <= LONGEST_FIELD,
      )
      .slice(0, MOST_TYPED_FIELDS),
  );
