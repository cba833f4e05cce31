import { may } from "../../platform/actor.js";
import { isDatabaseAway } from "../../platform/database/sql.js";
import { escapeHtml } from "../../platform/html/escape.js";
import type { PublicResponse } from "../../platform/http/finished-response.js";
import { inertHeaders } from "../../platform/http/security-headers.js";
import type { Parts } from "../../platform/parts.js";
import { TemplateError } from "../../templating/template-error.js";
import { DEFAULT_THEME } from "../../weblogs/create-weblog.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { describeFailure, failureOf, recordFailure, type Failure } from "../custom/failures.js";
import type { OwnTemplates } from "../custom/own-templates.js";
import { renderTemplates, templateFor } from "./render-templates.js";
import { TemplatePage, type Viewing, type WeblogView } from "./template-page.js";
import { ownSet, stockSet, themeOf } from "./template-set.js";

/** Sending a page costs about a step for this many characters. */
const CHARACTERS_A_STEP = 10;

/** Renders a page of a weblog in its theme. Where its own templates fail, the stock theme stands in. */
export async function renderWeblogPage(
  viewing: Viewing,
  weblog: Weblog,
  view: WeblogView,
): Promise<PublicResponse> {
  const { parts, viewer } = viewing;
  const { theme, own } = await themeOf(viewing, weblog);
  // Where custom themes are off, templates are told the theme that stands in.
  if (!own) return renderStock(viewing, theme === weblog.theme ? weblog : { ...weblog, theme }, view, theme);
  const outcome = await renderOwn(viewing, weblog, view, own);
  if (!(outcome instanceof TemplateError)) return outcome;

  const failure = failureOf(parts, outcome, view.url);
  if (own.throttle.isReportDue()) await recordFailure(parts, weblog, failure);
  if ((templateFor(own.pages, view)?.contentType ?? "text/html") !== "text/html")
    return { status: 503, type: "text/plain; charset=utf-8", body: "", headers: inertHeaders };
  const response = await renderStock(viewing, weblog, view, theme);
  if (!viewer || !may(viewer, weblog, "design")) return response;
  const notice = ownersNotice(parts, viewer.person().locale, weblog, failure);
  return { ...response, body: String(response.body).replace(/<body[^>]*>/, (tag) => tag + notice) };
}

async function renderOwn(
  viewing: Viewing,
  weblog: Weblog,
  view: WeblogView,
  own: OwnTemplates,
): Promise<PublicResponse | TemplateError> {
  const { parts, freshness } = viewing;
  const sort = `${view.kind} ${view.template}`;
  const page = new TemplatePage(viewing, weblog, view, own.pages);
  try {
    const set = await ownSet(parts, own);
    const pause = own.throttle.pauseOf(sort);
    freshness.expiresBy(pause?.until);
    if (pause) return pause.error;
    const response = await renderTemplates(page, set);
    own.throttle.note(sort, page.budget.spent + response.body.length / CHARACTERS_A_STEP);
    return response;
  } catch (thrown) {
    const error = asTemplateError(parts, thrown);
    own.throttle.note(sort, page.budget.spent, error);
    return error;
  }
}

/** A helper that chokes on a template's arguments has a fault of its own, but readers need not see it. */
export function asTemplateError(parts: Parts, error: unknown): TemplateError {
  if (error instanceof TemplateError) return error;
  if (isDatabaseAway(error)) throw error;
  parts.log.error({ err: error }, "A template's helper failed");
  return new TemplateError("A macro was given a value that it cannot use.");
}

/** An operator's theme can be broken too. Then the default stands in. */
async function renderStock(
  viewing: Viewing,
  weblog: Weblog,
  view: WeblogView,
  theme: string,
): Promise<PublicResponse> {
  try {
    const set = await stockSet(viewing.parts, theme);
    return await renderTemplates(new TemplatePage(viewing, weblog, view, set.pages), set);
  } catch (error) {
    if (!(error instanceof TemplateError) || theme === DEFAULT_THEME) throw error;
    viewing.parts.log.error({ theme, template: error.template, line: error.line }, error.message);
    return renderStock(viewing, weblog, view, DEFAULT_THEME);
  }
}

function ownersNotice(parts: Parts, locale: string, weblog: Weblog, failure: Failure): string {
  const t = parts.catalogue.translator(locale);
  const words = escapeHtml(`${t("templates.failed")} ${describeFailure(t, failure)}`);
  const link = `<a href="${parts.urls.editor(weblog, "templates")}">${escapeHtml(t("templates.title"))}</a>`;
  return `<p class="template-failure" role="alert">${words} ${link}</p>`;
}
