import type { Request, Response } from "express";
import { may, roleMay, type Permission } from "../actor.js";
import type { Refusal } from "../errors.js";
import { Caution } from "../forms/cautions.js";
import { asSent, FieldConflict } from "../forms/changed-fields.js";
import { formatDate, type DateStyle } from "../i18n/dates.js";
import type { Parts } from "../parts.js";
import { shortName, siteLocale, siteName } from "../settings/core-settings.js";
import { formToken } from "../forms/form-tokens.js";
import { randomToken } from "../secrets.js";
import type { Visit } from "./gates.js";
import { menusFor } from "./menus.js";
import { leaveNotices, takeNotices } from "./notices.js";
import type { FinishedReply, Reply, ViewReply } from "./replies.js";
import { pathField, postedFields, queryFields } from "./request-fields.js";
import { editorHeaders } from "./security-headers.js";
import { actorOf } from "./sessions.js";

export function beginVisit(parts: Parts, req: Request, res: Response): Visit {
  const actor = actorOf(req);
  const browserLanguage = req.headers["accept-language"] && req.acceptsLanguages(parts.catalogue.languages);
  const locale = actor?.locale ?? (browserLanguage || parts.settings.get(siteLocale));
  return {
    parts,
    req,
    res,
    actor,
    locale,
    t: parts.catalogue.translator(locale),
    param: (name) => pathField(req, name),
    query: queryFields(req.url),
    body: postedFields(req),
  };
}

/** What `views/layout.njk` and every view may use, with or without a request. */
export function layoutData(parts: Parts, locale: string, timeZone = "UTC"): object {
  return {
    ...(Object.assign({}, ...parts.features.map((feature) => feature.layoutData?.(parts))) as object),
    t: parts.catalogue.translator(locale),
    hasMessage: (key: string) => parts.catalogue.has(key),
    language: parts.catalogue.languageFor(locale),
    urls: parts.urls,
    site: {
      name: parts.settings.get(siteName),
      shortName: shortName(parts, parts.catalogue.translator(locale)),
    },
    formatDate: (date: Date, style: DateStyle = "dateTime", zone = timeZone) =>
      formatDate(date, style, { locale, timeZone: zone }),
  };
}

export function sendReply(visit: Visit, unfinished: Reply): void {
  const { parts, res } = visit;
  const reply = finishReply(visit, unfinished);
  if (reply.kind === "sent") return;
  res.set(editorHeaders);
  if (reply.kind === "json") {
    res.status(reply.status).json(reply.data);
  } else if (reply.kind === "redirect") {
    leaveNotices(parts, res, reply.notices);
    res.redirect(303, reply.url);
  } else {
    res.status(reply.status).send(reply.html);
  }
}

/** Renders a view. With a refusal, its form holds what was typed. */
export const finishReply = (visit: Visit, reply: Reply, refusal?: Refusal): FinishedReply =>
  reply.kind === "view"
    ? {
        kind: "page",
        html: renderView(visit, reply, refusal),
        status: refusal?.status ?? reply.status ?? 200,
      }
    : reply;

function renderView(visit: Visit, { name, data }: ViewReply, refusal?: Refusal): string {
  const { parts, req, res, actor, weblog } = visit;
  const notices = [...takeNotices(parts, req, res), ...(data.notices ?? [])];
  if (refusal) notices.push({ ...refusal.reason, tone: refusal instanceof Caution ? "warning" : "error" });
  return parts.views.render(name, {
    ...layoutData(parts, visit.locale, actor?.timeZone),
    actor,
    weblog,
    can: (permission: Permission) => weblog !== undefined && may(actor, weblog, permission),
    roleMay,
    menus: menusFor(visit),
    query: visit.query,
    here: req.originalUrl,
    token: () => formToken(parts, req, res),
    once: () => randomToken(16),
    asSent,
    caution: refusal instanceof Caution && refusal,
    conflicts: refusal instanceof FieldConflict ? refusal.conflicts : {},
    ...data,
    notices,
    values: { ...data.values, ...(refusal && visit.body) },
    errors: refusal?.fields ?? {},
  });
}
