import { found, message } from "../../platform/errors.js";
import type { Feature } from "../../platform/feature.js";
import { route } from "../../platform/http/editor-routes.js";
import { warning } from "../../platform/http/notices.js";
import { redirect, view } from "../../platform/http/replies.js";
import type { Fields } from "../../platform/http/request-fields.js";
import { idFrom } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { findEntry, type Entry } from "../entry.js";
import { showForm } from "../form/form-routes.js";
import { saveForm } from "../form/save-form.js";
import { waitingForm } from "../form/waiting-form.js";
import { entrySaved } from "../hooks.js";
import { reviewPanels } from "./review-panels.js";
import { checkSendBack, followReview, sendBack } from "./review.js";

/** The reviewer's edits: those of the sent form, unless later ones were autosaved, as from another page. */
async function editedForm(visit: WeblogVisit, entry: Entry): Promise<Fields | undefined> {
  const { body } = visit;
  const { revision, resumed } = (await waitingForm(visit, entry)) ?? {};
  const isLater = revision?.formKey === body.requestKey && Number(revision?.formEdits) > Number(body.edits);
  if (!revision || !resumed || (body.requestKey && !isLater)) return body.requestKey ? body : undefined;
  return { ...resumed.fields, note: body.note, requestKey: revision.formKey, edits: revision.formEdits };
}

const chosenEntry = async ({ parts, weblog, param }: WeblogVisit): Promise<Entry> =>
  found(await findEntry(parts, weblog, idFrom(param("id"))));

// Send Back is a button of the entry's own form, so that the writer gets the text as the reviewer sees it.
const sendBackRoute = route(editorPath("entries/:id/send-back"), member("editAll"), {
  writing: { kind: "note", fields: ["note", "title", "summary", "text"] },
  show: async (visit, refusal) =>
    visit.body.requestKey
      ? showForm(visit, refusal)
      : view("weblogs/review/send-back", { entry: await chosenEntry(visit) }),
  async submit(visit) {
    const { parts, actor, weblog, body } = visit;
    const entry = await chosenEntry(visit);
    checkSendBack(entry, body);
    const form = await editedForm(visit, entry);
    Object.assign(body, form, { status: undefined });
    const saved = form && (await saveForm(visit, entry));
    const isMailed = await sendBack(parts, actor, weblog, entry.id, body);
    const notice = isMailed ? message("review.sentBack") : warning(message("review.sentBackWithoutMail"));
    return redirect(parts.urls.editor(weblog, "entries"), notice, ...(saved?.notices ?? []));
  },
});

export const review: Feature = {
  routes: [sendBackRoute],
  subscriptions: [entrySaved.on(followReview), ...reviewPanels],
};
