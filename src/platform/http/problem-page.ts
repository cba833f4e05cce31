import type { IncomingMessage, ServerResponse } from "node:http";
import type { ErrorRequestHandler } from "express";
import { refusingCollision } from "../database/collisions.js";
import { isDiskFull } from "../database/full-disk.js";
import { isDatabaseAway } from "../database/sql.js";
import { tookTooLong } from "../database/time-limits.js";
import { message, Refusal, type Message } from "../errors.js";
import { explainRefusal } from "../i18n/catalogue.js";
import type { Parts } from "../parts.js";
import { describeSize } from "../validation.js";
import { beginVisit, sendReply } from "./editor-page.js";
import type { Visit } from "./gates.js";
import { json, redirect, view } from "./replies.js";
import { formParser, LARGEST_FORM } from "./request-fields.js";
import { destinationOf, flatFields, sortFields, typedFields } from "../forms/typed-forms.js";

export const wantsJson = ({ req }: Visit): boolean => req.accepts(["html", "json"]) === "json";

/** Without the database no login can be checked, so a reader gets the page that is cached for strangers. */
export function cachedPageInstead(
  answerFromCache: (req: IncomingMessage, res: ServerResponse) => boolean,
): ErrorRequestHandler {
  return (error: unknown, req, res, next) => {
    if (res.headersSent || !isDatabaseAway(error)) return next(error);
    const { cookie } = req.headers;
    req.headers.cookie = undefined;
    const isAnswered = answerFromCache(req, res);
    req.headers.cookie = cookie;
    if (!isAnswered) next(error);
  };
}

/** The last stop of every error: a page that names the cause and shows what was typed. */
export function problemPage(parts: Parts): ErrorRequestHandler {
  return async (thrown: unknown, req, res, _next) => {
    const error = refusingCollision(thrown);
    // The session is read before the form, so a failure there comes with the form still unread.
    if (req.body === undefined) await new Promise((resolve) => formParser(LARGEST_FORM)(req, res, resolve));
    const visit = beginVisit(parts, req, res);
    const { status, reason } = describe(parts, error);
    // The route's pattern, as the address itself may hold a secret link.
    const route = (req.route as { path?: string } | undefined)?.path;
    if (status >= 500) parts.log.error({ err: error, method: req.method, route }, "A request failed");
    if (res.headersSent) return void res.destroy();
    if (status === 503) res.set("Retry-After", "10");

    const text =
      error instanceof Refusal ? explainRefusal(visit.t, error) : visit.t(reason.key, reason.values);
    if (wantsJson(visit)) return sendReply(visit, json({ error: text }, status));
    if (status === 401 && req.method !== "POST") {
      return sendReply(visit, redirect(parts.urls.path("/login", { next: req.originalUrl })));
    }
    const writing = destinationOf(parts, req.originalUrl)?.route.writing;
    const typed = sortFields(parts, flatFields(typedFields(visit.body)), writing);
    sendReply(visit, { ...view("problem", { status, text, ...typed, menus: [] }), status });
  };
}

function describe({ config }: Parts, error: unknown): { status: number; reason: Message } {
  if (error instanceof Refusal) return error;
  // Express and its body parsers mark the faults of a request in this way.
  const { status = 500, limit } = Object(error) as { status?: number; limit?: number };
  if (status === 413 && limit)
    return { status, reason: message("invalid.tooLarge", { limit: describeSize(limit) }) };
  if (status === 404) return { status, reason: message("common.notFound") };
  if (status >= 400 && status < 500) return { status, reason: message("common.badRequest") };
  if (isDiskFull(config, error)) return { status: 507, reason: message("common.diskFull") };
  if (isDatabaseAway(error)) return { status: 503, reason: message("common.databaseAway") };
  if (tookTooLong(error)) return { status: 503, reason: message("common.tookTooLong") };
  return { status: 500, reason: message("common.fault") };
}
