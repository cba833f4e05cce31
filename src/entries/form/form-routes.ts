import { droppedMarkup } from "../../formatting/format-entry.js";
import { checkSpelling } from "../../formatting/spelling/check-spelling.js";
import { message, Refusal, type Message } from "../../platform/errors.js";
import { route, type Writing } from "../../platform/http/editor-routes.js";
import { warning } from "../../platform/http/notices.js";
import { json, redirect, view, type Reply } from "../../platform/http/replies.js";
import { idFrom, validate } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { anchorNotice } from "../anchor-notice.js";
import { autosaveEntry } from "./autosave.js";
import { DAYS_IN_TRASH, deleteEntry, mayPurge } from "../delete-entry.js";
import { isPublic, stateOf, type Entry } from "../entry.js";
import { withMarkdownRules } from "../markdown-rules.js";
import { wordsOf, writingOf } from "../revisions/history.js";
import { compareWords } from "../revisions/word-diff.js";
import { editableEntry } from "../save-entry.js";
import { basisOf, readBasis, settingsOf } from "./basis.js";
import { formPage } from "./form-page.js";
import { EntryConflict, entryOfVisit, saveForm, typedSource } from "./save-form.js";
import { savedNotices } from "./saved-notices.js";
import { describeChanges } from "./setting-changes.js";

/** The entry's form. After a refusal it holds what was typed. */
export async function showForm(visit: WeblogVisit, refusal?: Refusal): Promise<Reply> {
  const { parts, body, t } = visit;
  const entry = await entryOfVisit(visit);
  if (!entry || !(refusal instanceof EntryConflict)) return formPage(visit, entry, refusal && body);

  const mine = wordsOf({ ...entry, ...validate(typedSource, body) });
  const settings = await settingsOf(visit, entry);
  const changes = await describeChanges(visit, refusal.merged, settings, body);
  const basis = readBasis(body);
  if (basis && basis.status !== entry.status) {
    const inWords = (status: unknown): string | undefined =>
      parts.catalogue.has(`entries.status.${String(status)}`)
        ? t(`entries.status.${String(status)}`)
        : undefined;
    const yours = body.status === entry.status ? undefined : inWords(body.status);
    changes.unshift({
      label: t("entries.status"),
      theirs: inWords(stateOf(entry, parts.clock.now())) ?? "",
      yours,
    });
  }
  const conflict = { ...writingOf(entry), differences: await compareWords(entry, mine), status: body.status };
  // Having seen the other text, the writer may replace it: with a button, never by an autosave.
  body.replaces = entry.version;
  body._basis = JSON.stringify({ ...basisOf(entry, settings), words: basis?.words ?? "" });
  return formPage(visit, entry, body, { conflict, changes });
}

async function submit(visit: WeblogVisit): Promise<Reply> {
  const { parts, actor, weblog, body } = visit;
  let before: Entry | undefined;
  try {
    before = await entryOfVisit(visit);
  } catch (error) {
    if (!(error instanceof Refusal) || !body.requestKey) throw error;
    return asNewEntry(visit, error);
  }
  if (body.check === "spelling") {
    return formPage(visit, before, body, { spelling: await checkSpelling(parts, actor, weblog, body) });
  }
  const { entry, notices } = await saveForm(visit, before);
  const url = parts.urls.editor(weblog, `entries/${entry.id}`);
  return redirect(url, ...(await savedNotices(visit, entry, before)), ...notices);
}

/** The form's entry is gone, or no longer this writer's to change, so its words are offered as a new one. */
async function asNewEntry(visit: WeblogVisit, { kind, reason, status }: Refusal): Promise<Reply> {
  const { _basis, replaces: _replaces, ...typed } = visit.body;
  // The page's script gives its copy in the browser the same key, so that the two make one draft.
  const values = { ...typed, anchor: "", version: 1, requestKey: `${String(typed.requestKey)}+` };
  const notices = [
    { ...(kind === "notFound" ? message("entries.deletedMeanwhile") : reason), tone: "error" },
    warning(message("entries.offeredAsNew")),
  ];
  return { ...(await formPage(visit, undefined, values, { notices })), status };
}

const writing: Writing<WeblogVisit> = {
  kind: "entry",
  fields: ["title", "summary", "text"],
  async replaces(visit) {
    const entry = await entryOfVisit(visit);
    if (!entry) return undefined;
    const name = entry.title || visit.t("entries.untitled");
    return { name, isLive: isPublic(entry, visit.parts.clock.now()), status: entry.status };
  },
};

const create = route(editorPath("entries/new"), member("write"), {
  tab: { area: "create", order: 10, label: "entries.new" },
  writing,
  show: showForm,
  submit,
});

const edit = route(editorPath("entries/:id"), member("write"), { writing, show: showForm, submit });

function describeLeftOut({ parts, t }: WeblogVisit, fields: Record<string, Message>): object | undefined {
  const reasons = Object.entries(fields).map(([name, { key, values }]) => {
    const label = parts.catalogue.has(`typed.${name}`) ? t(`typed.${name}`) : name;
    return t("entries.leftOut", { label, reason: t(key, values) });
  });
  return reasons.length > 0 ? { label: t("entries.notAllSaved"), text: reasons.join(" ") } : undefined;
}

const autosave = route(editorPath("autosave"), member("write"), {
  async submit(visit) {
    const { parts, weblog, body, t } = visit;
    const { entry, state, isNews, leftOut, basis } = await autosaveEntry(visit, {
      ...body,
      id: body.id || undefined,
    });
    const typed = { ...entry, ...validate(typedSource.omit({ title: true }), body) };
    const dropped = await droppedMarkup(parts, weblog, await withMarkdownRules(parts, typed, entry));
    const status = stateOf(entry, parts.clock.now());
    const ofAnchor = state === "saved" && (await anchorNotice(parts, entry, body.anchor, entry.anchor));
    return json({
      state,
      isNews,
      id: entry.id,
      version: entry.version,
      basis: JSON.stringify(basis),
      leftOut: describeLeftOut(visit, leftOut),
      anchor: entry.anchor,
      anchorNote: ofAnchor ? t(ofAnchor.key, ofAnchor.values) : "",
      url: parts.urls.editor(weblog, `entries/${entry.id}`),
      status: { name: status, label: t(`entries.status.${status}`) },
      dropped: dropped.length > 0 ? t("entries.dropped", { names: dropped.join(", ") }) : "",
    });
  },
});

const remove = route(editorPath("entries/:id/delete"), member("write"), {
  async show({ parts, actor, weblog, param }) {
    const entry = await editableEntry(parts, actor, weblog, idFrom(param("id")));
    return view("entries/delete", {
      entry,
      days: DAYS_IN_TRASH,
      mayPurge: await mayPurge(parts, actor, weblog, entry),
    });
  },
  async submit({ parts, actor, weblog, param }) {
    await deleteEntry(parts, actor, weblog, idFrom(param("id")));
    return redirect(parts.urls.editor(weblog, "entries"), {
      ...message("entries.bulk.delete.done", { count: 1 }),
      link: { key: "entries.openTrash", url: parts.urls.editor(weblog, "entries", { status: "trashed" }) },
    });
  },
});

export const formRoutes = [create, edit, autosave, remove];
