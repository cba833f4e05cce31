import type { IncomingMessage, ServerResponse } from "node:http";
import { Router, type RequestHandler } from "express";
import { Freshness } from "../cache/freshness.js";
import { Hook } from "../hooks.js";
import type { Parts } from "../parts.js";
import { SESSION_COOKIE } from "./cookies.js";
import { finishResponse, sendFinished, type FinishedResponse } from "./finished-response.js";
import type { PublicPage } from "./public-routes.js";
import { pathField, queryFields } from "./request-fields.js";
import { actorOf } from "./sessions.js";

/** Told of each view of a page that has a subject, cached or not. A listener must be quick and synchronous. */
export const pageViewed = new Hook<{
  req: IncomingMessage;
  weblogId: number;
  entryId?: number | undefined;
}>();

export interface PublicRouter {
  router: Router;
  /** Answers from memory if it can, before Express, sessions or the database are touched. */
  answerFromCache(req: IncomingMessage, res: ServerResponse): boolean;
}

export const hasSessionCookie = (req: IncomingMessage): boolean =>
  req.headers.cookie?.includes(SESSION_COOKIE) === true;

export function publicRouter(parts: Parts): PublicRouter {
  const { cache } = parts;
  const routes = parts.features.flatMap((feature) => feature.publicRoutes ?? []);
  const queryNames = [...new Set(routes.flatMap((route) => (route.kind === "page" && route.query) || []))];
  const viewListeners = pageViewed.listeners(parts);

  function knownQuery(url: string): Record<string, string> {
    const fields = queryFields(url);
    return Object.fromEntries(queryNames.flatMap((name) => (fields[name] ? [[name, fields[name]]] : [])));
  }

  function cacheKey(url: string): string {
    const start = url.indexOf("?");
    if (start < 0) return url;
    const query = new URLSearchParams(knownQuery(url)).toString();
    return url.slice(0, start) + (query && `?${query}`);
  }

  function send(req: IncomingMessage, res: ServerResponse, response: FinishedResponse): void {
    sendFinished(req, res, response);
    if (!response.subject || response.status !== 200) return;
    for (const listener of viewListeners) void listener(parts, { req, ...response.subject });
  }

  const answer =
    ({ respond, personal = false }: PublicPage, id: string): RequestHandler =>
    async (req, res, next) => {
      const viewer = personal ? actorOf(req) : undefined;
      const make = async (freshness: Freshness): Promise<FinishedResponse | undefined> => {
        const param = (name: string): string => pathField(req, name);
        const response = await respond({ parts, viewer, freshness, param, query: knownQuery(req.url) });
        if (!response) return undefined;
        if (viewer) response.headers = { ...response.headers, "Cache-Control": "private, no-cache" };
        else cache.misses++;
        res.setHeader("Cache-Status", "Platen; fwd=miss");
        return finishResponse(response, personal);
      };
      const key = cacheKey(req.originalUrl);
      const response = viewer
        ? await make(new Freshness())
        : (await cache.responses(key).obtain(key, make, id)).value;
      // Several routes may match one address, and the cached page may be a later one's, made for strangers.
      if (!response || (response.personal && !viewer && actorOf(req))) next();
      else send(req, res, response);
    };

  const router = Router();
  for (const [index, route] of routes.entries()) {
    if (route.kind === "page") router.get(route.path, answer(route, String(index)));
    else router[route.method](route.path, route.handlers(parts));
  }

  return {
    router,
    answerFromCache(req, res) {
      if (req.method !== "GET" && req.method !== "HEAD") return false;
      const key = cacheKey(req.url ?? "");
      const response = cache.responses(key).peek(key)?.value;
      if (!response || (response.personal && hasSessionCookie(req))) return false;
      cache.hits++;
      send(req, res, response);
      return true;
    },
  };
}
