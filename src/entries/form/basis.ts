import { z } from "zod";
import { relinkEntry } from "../../formatting/relink.js";
import { digestOf, mergeFields, type Merged } from "../../platform/forms/changed-fields.js";
import { orderedPanels, valuesOfPanels } from "../../platform/http/replies.js";
import type { Fields } from "../../platform/http/request-fields.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { entryInput } from "../entry-input.js";
import type { Entry } from "../entry.js";
import { entryFormPanels } from "../hooks.js";
import { sameOnTheClock, toLocalInput } from "../pub-time.js";
import type { Words } from "../revisions/history.js";
import { normalizeTags } from "../tags.js";

// Other forms are merged by the router. An entry's form saves itself while it is open, so it renews what it
// was last in step with: its basis, in the field `_basis`.

const basisFields = z.object({
  words: z.string(),
  status: z.string(),
  tags: z.array(z.string()),
  /** A digest of each setting. */
  settings: z.record(z.string(), z.string()),
});

export type Basis = z.output<typeof basisFields>;

/** All that the form shows of an entry beside its words, with the fields of other features. */
export async function settingsOf(visit: WeblogVisit, entry: Entry, panelValues?: Fields): Promise<Fields> {
  const { parts, weblog } = visit;
  const { categoryId, allowComments, commentDays, plugins, kind, rightToLeft, pinned, publishedAt } = entry;
  const [first] = publishedAt ? sameOnTheClock(publishedAt, weblog.timeZone) : [];
  return {
    categoryId,
    tags: entry.tags.join(", "),
    publishedAt: toLocalInput(publishedAt, weblog.timeZone),
    repeatedTime: first?.toMillis() === publishedAt?.getTime() ? "first" : "second",
    ...{ allowComments, commentDays, plugins },
    // An anchor that follows the title is only hinted at, or saving would take it for one that was typed.
    anchor: entry.anchorFixed ? entry.anchor : "",
    ...{ kind, rightToLeft, pinned },
    ...(panelValues ?? valuesOfPanels(orderedPanels(await entryFormPanels.run(parts, { ...visit, entry })))),
  };
}

export const digestOfWords = ({ title, summary, text, format }: Words): string =>
  digestOf(JSON.stringify([title, summary, text, format]));

export const basisOf = (entry: Entry, settings: Fields): Basis => ({
  words: digestOfWords(entry),
  status: entry.status,
  tags: entry.tags,
  settings: Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, digestOf(value)])),
});

export function readBasis(form: Fields | null | undefined): Basis | undefined {
  try {
    return basisFields.parse(JSON.parse(String(form?._basis)));
  } catch {
    return undefined;
  }
}

/** `basis`, with the settings of these names as `other` has them. */
export const withSettingsOf = (basis: Basis, other: Basis, names: string[]): Basis => ({
  ...basis,
  tags: (names.includes("tags") ? other : basis).tags,
  settings: {
    ...basis.settings,
    ...Object.fromEntries(Object.entries(other.settings).filter(([name]) => names.includes(name))),
  },
});

/** The form's settings against the entry's. Tags never conflict: what either added or removed holds. */
export async function mergeSettings(
  visit: WeblogVisit,
  basis: Basis,
  form: Fields,
  entry: Entry,
): Promise<Merged> {
  const { kept, conflicts } = mergeFields(basis.settings, form, await settingsOf(visit, entry));
  const typed = "tags" in conflicts && entryInput.shape.tags.safeParse(form.tags).data;
  if (!typed) return { kept, conflicts };
  const mine = normalizeTags(typed, visit.weblog.locale);
  const stays = (tag: string): boolean =>
    !basis.tags.includes(tag) || (mine.includes(tag) && entry.tags.includes(tag));
  const { tags: _theirs, ...others } = conflicts;
  const tags = [...new Set([...entry.tags, ...mine])].filter(stays).join(", ");
  return { kept: { ...kept, tags }, conflicts: others };
}

/** Whether the form sends the entry's texts just as it showed them. */
export function hasTextsOf({ parts }: WeblogVisit, entry: Entry, form: Fields): boolean {
  const { summary, text } = relinkEntry(parts.urls, entry);
  return digestOf([form.summary, form.text]) === digestOf([summary, text]);
}
