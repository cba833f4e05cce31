import { found, message, Refusal } from "../../platform/errors.js";
import { Caution } from "../../platform/forms/cautions.js";
import { FieldConflict } from "../../platform/forms/changed-fields.js";
import { route } from "../../platform/http/editor-routes.js";
import type { PublicResponse } from "../../platform/http/finished-response.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import { HTML } from "../../platform/http/public-routes.js";
import { redirect, view, type Reply } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { TemplateError } from "../../templating/template-error.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { contentTypes } from "../custom/content-types.js";
import { describeFailure, failureOf, lastFailure } from "../custom/failures.js";
import { revertTemplate } from "../custom/manage-templates.js";
import { findRevision, listRevisions } from "../custom/revisions.js";
import { checkTemplate, isRequired, saveChecked } from "../custom/save-template.js";
import { tidySource } from "../custom/template-input.js";
import { ACRONYMS, findEvenIfDeleted, usesCustomTemplates, type WeblogTemplate } from "../custom/template.js";
import { sendPreview } from "../rendering/previewing.js";
import { changeWithCare, type Changed } from "./change-with-care.js";
import { changesBetween } from "./changes.js";
import { tryTemplate } from "./preview.js";
import { vocabulary } from "./vocabulary.js";

const admin = member("design");

const chosenTemplate = async ({ parts, weblog, param }: WeblogVisit): Promise<WeblogTemplate> =>
  found(await findEvenIfDeleted(parts, weblog, idFrom(param("id"))));

/** Back to the editor, saying how the save came out. */
function afterSave(
  { parts, weblog, t }: WeblogVisit,
  saved: Changed<WeblogTemplate>,
  success: Notice,
): Reply {
  const { result, warnings, failure } = saved;
  const outcome = failure
    ? warning(message("templates.savedButFails", { problem: describeFailure(t, failure) }))
    : success;
  return redirect(parts.urls.editor(weblog, `templates/${result.id}`), outcome, ...warnings);
}

/** The line of this template that a refusal is about. */
function lineRefused(refusal: Refusal, { name }: WeblogTemplate): string | number | undefined {
  if (!(refusal instanceof Caution)) return refusal.fields.source?.values?.line;
  return refusal.consequences.find(({ values }) => values?.name === name && values.line)?.values?.line;
}

const edit = route(editorPath("templates/:id"), admin, {
  writing: {
    kind: "template",
    fields: ["name", "source"],
    async replaces(visit) {
      const { name, deletedAt } = await chosenTemplate(visit);
      return { name, isLive: !deletedAt && usesCustomTemplates(visit.parts, visit.weblog) };
    },
  },
  async show(visit, refusal) {
    const { parts, weblog, body, query } = visit;
    const template = await chosenTemplate(visit);
    const failure = refusal ? undefined : await lastFailure(parts, weblog);
    const isConflict = refusal?.kind === "conflict";
    const typed = tidySource(String(body.source));
    const { source: theirs, ...conflicts } = refusal instanceof FieldConflict ? refusal.conflicts : {};
    const textsDiffer =
      refusal instanceof FieldConflict ? theirs !== undefined : isConflict && typed !== template.source;
    return view("templates/edit", {
      template,
      required: isRequired(template.name),
      isList: template.name === ACRONYMS,
      inUse: usesCustomTemplates(parts, weblog),
      contentTypes: contentTypes.map((type) => ({ value: type, label: type })),
      vocabulary: await vocabulary(parts, weblog),
      // Having seen the other version, its writer may save over it.
      version: refusal && !isConflict ? body.version : template.version,
      conflict: textsDiffer && { changes: changesBetween(template.source, typed) },
      // The other text is shown as its differences, and not whole.
      conflicts,
      conflictErrors: textsDiffer && { ...refusal?.fields, source: message("templates.conflict.field") },
      lacksPage: !template.link && !template.isHome && !template.name.startsWith("_"),
      wrongLine: refusal
        ? lineRefused(refusal, template)
        : failure?.template === template.name && failure.line,
      line: idFrom(query.line),
      values: template,
    });
  },
  async submit(visit) {
    const { parts, actor, weblog, body } = visit;
    const { id } = await chosenTemplate(visit);
    const checked = await checkTemplate(parts, actor, weblog, { ...body, id });
    const saved = await changeWithCare(visit, (tx) => saveChecked(tx, actor, weblog, checked));
    return afterSave(visit, saved, message("common.saved"));
  },
});

async function previewOf(visit: WeblogVisit): Promise<PublicResponse> {
  const { parts, actor, weblog, body, t } = visit;
  const template = await chosenTemplate(visit);
  let problem: string;
  try {
    const { fields, tree } = await checkTemplate(parts, actor, weblog, { ...body, id: template.id });
    const draft = { ...template, ...fields, tree };
    const outcome = await tryTemplate(parts, weblog, draft, body.previewOn === "entry" ? "entry" : "own");
    if (!(outcome instanceof TemplateError)) return outcome;
    problem = describeFailure(t, failureOf(parts, outcome, ""));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { key, values } = Object.values(error.fields)[0] ?? error.reason;
    problem = t(key, values);
  }
  const language = parts.catalogue.languageFor(visit.locale);
  const page = parts.views.render("templates/preview-problem", { problem, language, urls: parts.urls });
  return { status: 422, type: HTML, body: page };
}

/** Answers with a weblog's page, so with a weblog's headers and no token. */
const preview = route(editorPath("templates/:id/preview"), admin, {
  onlyLooks: true,
  async submit(visit) {
    const page = await previewOf(visit);
    // Browsers would download some of the others.
    const type = /^(text\/html|image)/.test(page.type) ? page.type : "text/plain; charset=utf-8";
    return sendPreview(visit, { ...page, type });
  },
});

const history = route(editorPath("templates/:id/history"), admin, {
  async show(visit) {
    const { parts, query } = visit;
    const template = await chosenTemplate(visit);
    const revisions = await listRevisions(parts, template);
    const version = idFrom(query.version) || (revisions[1] ?? revisions[0])?.version;
    const chosen = found(await findRevision(parts, template, { version: version ?? 0 }));
    const changes = changesBetween(template.source, chosen.source);
    return view("templates/history", { template, revisions, chosen, changes });
  },
  async submit(visit) {
    const { actor, weblog, param, body } = visit;
    const id = idFrom(param("id"));
    const version = idFrom(body.version);
    const saved = await changeWithCare(visit, (tx) => revertTemplate(tx, actor, weblog, id, version));
    return afterSave(visit, saved, message("templates.reverted", { version }));
  },
});

export const editRoutes = [edit, preview, history];
