import { Refusal, type Message } from "../../platform/errors.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { anchorNotice } from "../anchor-notice.js";
import type { Entry } from "../entry.js";
import { inputOfPanels } from "../form/save-form.js";
import { waitingForm } from "../form/waiting-form.js";
import { editableEntry, saveEntry } from "../save-entry.js";

/** Says that an entry must be opened before it is published. Its words are the message `entries.bulk.WHY`. */
export class NeedsALook extends Refusal {
  constructor(
    readonly entry: Entry,
    readonly why: "changed" | "waiting" | "unfinished",
  ) {
    super("conflict", { key: why === "changed" ? "entries.bulk.changed.others" : "entries.bulk.openFirst" });
  }
}

/** Publishes an entry if it still is `version`, or without one as it is, with all that its form autosaved. */
export async function publishShown(
  visit: WeblogVisit,
  { id, version }: { id: number; version: number | undefined },
): Promise<{ entry: Entry; remarks: Message[] }> {
  const { parts, actor, weblog } = visit;
  const before = await editableEntry(parts, actor, weblog, id);
  if ((await waitingForm(visit, before))?.resumed) throw new NeedsALook(before, "waiting");
  const typed = before.lastSave?.otherFields ?? {};
  try {
    const { input, notices } = await inputOfPanels({ ...visit, body: typed }, before);
    const state = { id, version: version ?? before.version, status: "published" };
    const entry = await saveEntry(parts, actor, weblog, { ...typed, ...input, ...state });
    const ofAnchor = before.anchorFixed && (await anchorNotice(parts, entry, before.anchor, before.anchor));
    return { entry, remarks: ofAnchor ? [ofAnchor, ...notices] : notices };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (Object.keys(error.fields).some((name) => name in typed)) throw new NeedsALook(before, "unfinished");
    if (error.kind !== "conflict") throw error;
  }
  const entry = await editableEntry(parts, actor, weblog, id);
  // After another reviewer's click there is nothing left to do.
  if (entry.status === "published") return { entry, remarks: [] };
  throw new NeedsALook(entry, "changed");
}
