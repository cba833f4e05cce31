import { forbidden, found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import type { Notice } from "../platform/http/notices.js";
import { orderedPanels, redirect, view, type Reply } from "../platform/http/replies.js";
import { formatDate } from "../platform/i18n/dates.js";
import { randomToken } from "../platform/secrets.js";
import { idFrom } from "../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../weblogs/member-gate.js";
import { categoryChoices } from "./categories/category-routes.js";
import { listCategories } from "./categories/category.js";
import { deleteEntry } from "./delete-entry.js";
import { findEntry, isPublic, type Entry } from "./entry.js";
import { entryFormPanels, entryFormSubmitted, entryPagePanels } from "./hooks.js";
import { toLocalInput } from "./pub-time.js";
import { mayEdit, saveEntry } from "./save-entry.js";

/** The word for an entry's state, as in the messages `entries.status.STATE`. */
export const stateOf = (entry: Pick<Entry, "status" | "publishedAt">, now: Date): string =>
  entry.status === "published" && !isPublic(entry, now) ? "scheduled" : entry.status;

async function chosenEntry({ parts, actor, weblog, param }: WeblogVisit): Promise<Entry> {
  const entry = found(await findEntry(parts, weblog, idFrom(param("id"))));
  if (!mayEdit(actor, weblog, entry)) throw forbidden();
  return entry;
}

async function showForm(visit: WeblogVisit, entry?: Entry): Promise<Reply> {
  const { parts, weblog } = visit;
  const fields = await entryFormPanels.run(parts, { ...visit, entry });
  return view("entries/edit", {
    entry,
    state: entry ? stateOf(entry, parts.clock.now()) : "unsaved",
    categories: categoryChoices(await listCategories(parts, weblog)),
    fieldPanels: orderedPanels(fields),
    panels: entry ? orderedPanels(await entryPagePanels.run(parts, { ...visit, entry })) : [],
    values: {
      ...entry,
      publishedAt: toLocalInput(entry?.publishedAt, weblog.timeZone),
      requestKey: randomToken(12),
      ...(Object.assign({}, ...fields.map((panel) => panel?.values)) as object),
    },
  });
}

async function submitForm(visit: WeblogVisit, before?: Entry): Promise<Reply> {
  const { parts, actor, weblog, body } = visit;
  const additions = await entryFormSubmitted.run(parts, { ...visit, entry: before });
  const input: unknown = Object.assign({}, body, ...additions.map((each) => each?.input), { id: before?.id });
  const entry = await saveEntry(parts, actor, weblog, input);
  const notices = additions.flatMap((each) => each?.notices ?? []);
  return redirect(parts.urls.editor(weblog, `entries/${entry.id}`), savedNotice(visit, entry), ...notices);
}

function savedNotice({ parts, weblog, locale }: WeblogVisit, entry: Entry): Notice {
  const state = stateOf(entry, parts.clock.now());
  const time = formatDate(entry.publishedAt ?? entry.updatedAt, "dateTime", {
    locale,
    timeZone: weblog.timeZone,
  });
  const link = { key: "entries.view", url: parts.urls.entry(weblog, entry.anchor) };
  return { ...message(`entries.saved.${state}`, { time }), ...(state === "published" && { link }) };
}

const create = route(editorPath("entries/new"), member("limited"), {
  tab: { area: "create", order: 10, label: "entries.new" },
  show: (visit) => showForm(visit),
  submit: (visit) => submitForm(visit),
});

const edit = route(editorPath("entries/:id"), member("limited"), {
  async show(visit, refusal) {
    const entry = await chosenEntry(visit);
    // Having been told of the other save, the writer may now replace it.
    if (refusal?.kind === "conflict") visit.body.version = entry.version;
    return showForm(visit, entry);
  },
  submit: async (visit) => submitForm(visit, await chosenEntry(visit)),
});

const remove = route(editorPath("entries/:id/delete"), member("limited"), {
  show: async (visit) => view("entries/delete", { entry: await chosenEntry(visit) }),
  async submit({ parts, actor, weblog, param }) {
    await deleteEntry(parts, actor, weblog, idFrom(param("id")));
    return redirect(parts.urls.editor(weblog, "entries"), message("entries.deleted"));
  },
});

export const entryRoutes = [create, edit, remove];
