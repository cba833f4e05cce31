import { found, message, Refusal } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import type { PublicResponse } from "../../platform/http/finished-response.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import { HTML } from "../../platform/http/public-routes.js";
import { redirect, view } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { TemplateError } from "../../templating/template-error.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { contentTypes } from "../custom/content-types.js";
import { describeFailure, failureOf, lastFailure, recordFailure } from "../custom/failures.js";
import { revertTemplate } from "../custom/manage-templates.js";
import { findRevision, listRevisions } from "../custom/revisions.js";
import { checkTemplate, isRequired, saveTemplate } from "../custom/save-template.js";
import { ACRONYMS, findEvenIfDeleted, usesCustomTemplates, type WeblogTemplate } from "../custom/template.js";
import { sendPreview } from "../rendering/previewing.js";
import { changesBetween } from "./changes.js";
import { tryTemplate } from "./preview.js";
import { vocabulary } from "./vocabulary.js";

const admin = member("administer");

const chosenTemplate = async ({ parts, weblog, param }: WeblogVisit): Promise<WeblogTemplate> =>
  found(await findEvenIfDeleted(parts, weblog, idFrom(param("id"))));

/** Tries a saved template at once, so that its owner hears of a failure before a reader meets it. */
async function noticeAfterTrial(
  visit: WeblogVisit,
  template: WeblogTemplate,
  success: Notice,
): Promise<Notice> {
  const { parts, weblog, t } = visit;
  if (template.name === ACRONYMS || !usesCustomTemplates(parts, weblog)) return success;
  for (const on of ["own", "entry"] as const) {
    const outcome = await tryTemplate(parts, weblog, template, on);
    if (!(outcome instanceof TemplateError)) continue;
    const failure = failureOf(parts, outcome, "");
    await recordFailure(parts, weblog, failure);
    return warning(message("templates.savedButFails", { problem: describeFailure(t, failure) }));
  }
  return success;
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
    return view("templates/edit", {
      template,
      required: isRequired(template.name),
      isList: template.name === ACRONYMS,
      inUse: usesCustomTemplates(parts, weblog),
      contentTypes: contentTypes.map((type) => ({ value: type, label: type })),
      vocabulary: await vocabulary(parts, weblog),
      // Having seen the other version, its writer may save over it.
      version: refusal && !isConflict ? body.version : template.version,
      conflict: isConflict &&
        body.source !== template.source && { changes: changesBetween(template.source, String(body.source)) },
      wrongLine:
        refusal?.fields.source?.values?.line ?? (failure?.template === template.name && failure.line),
      line: idFrom(query.line),
      values: template,
    });
  },
  async submit(visit) {
    const { parts, actor, weblog, body } = visit;
    const { id } = await chosenTemplate(visit);
    const saved = await saveTemplate(parts, actor, weblog, { ...body, id });
    const notice = await noticeAfterTrial(visit, saved, message("common.saved"));
    return redirect(parts.urls.editor(weblog, `templates/${id}`), notice);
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
    const { parts, actor, weblog, param, body } = visit;
    const version = idFrom(body.version);
    const saved = await revertTemplate(parts, actor, weblog, idFrom(param("id")), version);
    const notice = await noticeAfterTrial(visit, saved, message("templates.reverted", { version }));
    return redirect(parts.urls.editor(weblog, `templates/${saved.id}`), notice);
  },
});

export const editRoutes = [edit, preview, history];
