import { calloutTitlesOf } from "../../formatting/callout-titles.js";
import { droppedMarkup } from "../../formatting/format-entry.js";
import { pluginChoices } from "../../formatting/plugin-settings.js";
import { relinkEntry } from "../../formatting/relink.js";
import { found } from "../../platform/errors.js";
import {
  orderedPanels,
  valuesOfPanels,
  view,
  type Panel,
  type ViewReply,
} from "../../platform/http/replies.js";
import type { Choice } from "../../platform/i18n/choices.js";
import { randomToken } from "../../platform/secrets.js";
import { idFrom } from "../../platform/validation.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { categoryChoices } from "../categories/category-routes.js";
import { listCategories } from "../categories/category.js";
import { editorsFor, startingEditor } from "../editor-settings.js";
import { stateOf, type Entry } from "../entry.js";
import { entryFormPanels, entryPagePanels } from "../hooks.js";
import { findEntries, type ListedEntry } from "../list/find-entries.js";
import { withMarkdownRules } from "../markdown-rules.js";
import { sameOnTheClock } from "../pub-time.js";
import { wordsOf, type Revision } from "../revisions/history.js";
import { findRevision } from "../revisions/restore-revision.js";
import { defaultsOfEntry } from "../save-entry.js";
import { basisOf, settingsOf } from "./basis.js";
import { scriptWords } from "./script-words.js";
import { describeChanges } from "./setting-changes.js";
import { resumeForm, waitingForm } from "./waiting-form.js";

const COMMENT_DAYS = [0, 1, 3, 7, 14, 30, 60, 90, 365];
const LISTED = 6;

const isLeading = ({ order = 0 }: Panel): boolean => order < 0;

/** New Entry, or with an entry Edit Entry. `typed` holds a form that comes back unsaved. */
export async function formPage(
  visit: WeblogVisit,
  entry: Entry | undefined,
  typed?: Record<string, unknown>,
  data: object = {},
): Promise<ViewReply> {
  const { parts, weblog, t } = visit;
  const fields = orderedPanels(await entryFormPanels.run(parts, { ...visit, entry }));
  const settings = entry && (await settingsOf(visit, entry, valuesOfPanels(fields)));
  const opened = entry && !typed ? await openedRevision(visit, entry) : undefined;
  const unsaved = entry && !typed && !opened ? await waitingForm(visit, entry) : undefined;
  const resumed = entry && opened ? await resumeForm(visit, entry, opened) : unsaved?.resumed;
  const values: Record<string, unknown> = {
    ...(entry && settings
      ? { ...relinkEntry(parts.urls, entry), ...settings, ...entry.lastSave?.otherFields }
      : { ...(await valuesOfNewEntry(visit)), ...valuesOfPanels(fields) }),
    ...resumed?.fields,
    ...(entry && opened && wordsOfRevision(entry, relinkEntry(parts.urls, opened))),
    _basis: entry && settings && JSON.stringify(basisOf(entry, settings)),
    requestKey: randomToken(12),
    edits: 0,
    ...typed,
  };
  // Those that the writer did not change are simply as they are now.
  const changes = resumed && settings && (await describeChanges(visit, resumed.merged, settings, values));
  const commentDays = [...new Set([...COMMENT_DAYS, Number(values.commentDays) || 0])].sort((a, b) => a - b);
  const editors = [
    ...new Set([...editorsFor(parts, entry), ...editorsFor(parts, opened ?? unsaved?.revision)]),
  ];
  return view("entries/edit", {
    entry,
    opened,
    unsaved,
    changes: changes?.filter(({ yours }) => yours !== undefined),
    state: entry ? stateOf(entry, parts.clock.now()) : "unsaved",
    dropped:
      entry && !typed
        ? await droppedMarkup(
            parts,
            weblog,
            await withMarkdownRules(parts, { ...entry, ...(opened && wordsOf(opened)) }, entry),
          )
        : [],
    categories: categoryChoices(await listCategories(parts, weblog)),
    editors: editors.map((value) => ({ value, label: t(`setting.editor.${value}`) })),
    plugins: pluginChoices(parts, t),
    commentDays: commentDays.map((days) => ({
      value: days,
      label: t("entries.commentDays.choice", { days }),
    })),
    repeatedTimes: repeatedTimes(visit, entry),
    lists: await entryLists(visit),
    words: { ...scriptWords(t), ...calloutTitlesOf(parts, weblog) },
    leadingPanels: fields.filter(isLeading),
    fieldPanels: fields.filter((panel) => !isLeading(panel)),
    panels: entry ? orderedPanels(await entryPagePanels.run(parts, { ...visit, entry })) : [],
    values,
    ...data,
  });
}

const valuesOfNewEntry = async ({ parts, weblog }: WeblogVisit): Promise<object> => ({
  // What the form's first save will make.
  version: 1,
  kind: "post",
  allowComments: true,
  commentDays: 0,
  ...(await defaultsOfEntry(parts, weblog)),
  format: startingEditor(parts, weblog),
});

/** The revision that the address asks for, in place of the entry's present words. */
const openedRevision = async ({ parts, query }: WeblogVisit, entry: Entry): Promise<Revision | undefined> =>
  query.revision ? found(await findRevision(parts, entry, idFrom(query.revision))) : undefined;

const wordsOfRevision = (entry: Entry, revision: Revision): object => ({
  ...wordsOf(revision),
  // An early autosave may have had no title yet.
  title: revision.title || entry.title,
});

/** The two moments to choose between, if the entry's time is in an hour that the clocks repeat. */
function repeatedTimes({ weblog, t }: WeblogVisit, entry: Entry | undefined): Choice[] {
  const moments = entry?.publishedAt ? sameOnTheClock(entry.publishedAt, weblog.timeZone) : [];
  if (moments.length < 2) return [];
  return moments.map((moment, index) => {
    const value = index === 0 ? "first" : "second";
    return { value, label: t(`entries.repeatedTime.${value}`, { offset: moment.toFormat("ZZ") }) };
  });
}

async function entryLists(visit: WeblogVisit): Promise<{ status: string; entries: ListedEntry[] }[]> {
  const lists = [];
  for (const status of ["pending", "draft", "scheduled", "published"]) {
    lists.push({ status, entries: await findEntries(visit, { status }, { limit: LISTED }) });
  }
  return lists.filter(({ status, entries }) => status !== "scheduled" || entries.length > 0);
}
