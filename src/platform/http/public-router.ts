import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { Router, type Request, type RequestHandler, type Response } from "express";
import type { UserActor } from "../actor.js";
import { Freshness } from "../cache/freshness.js";
import type { Stored } from "../cache/store.js";
import { Hook } from "../hooks.js";
import type { Parts } from "../parts.js";
import { privacyHeaders, programsUser, turnAway } from "./closed.js";
import { cacheKey, Door, STRANGER, type Arrival } from "./door.js";
import {
  compressWell,
  finishResponse,
  sendFinished,
  type FinishedResponse,
  type PublicResponse,
} from "./finished-response.js";
import { CLOSED, type AnyFound, type Endpoint, type PublicPage } from "./public-routes.js";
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

const MISS = ["Cache-Status", "Platen; fwd=miss"];

const markedAsMiss = (response: FinishedResponse): FinishedResponse => ({
  ...response,
  headers: MISS.concat(response.headers),
});

const FOR_ONE_READER = { "Cache-Control": "private, no-cache" };

/** A personal feed address still works after a redirect, as from a renamed category. */
function keepKey(req: Request, { headers }: PublicResponse): void {
  const { key } = queryFields(req.url);
  if (key && headers?.Location?.startsWith("/"))
    headers.Location += `${headers.Location.includes("?") ? "&" : "?"}key=${encodeURIComponent(key)}`;
}

/** A page that is asked for so often is worth the time that it takes to compress it well. */
const HOT = 8;

export function publicRouter(parts: Parts): PublicRouter {
  const { cache } = parts;
  const routes = parts.features.flatMap((feature) => feature.publicRoutes ?? []);
  const queryNames = routes.flatMap((route) => (route.kind === "page" && route.query) || []);
  const door = new Door(parts, [...new Set(queryNames)]);
  const viewListeners = pageViewed.listeners(parts);

  // Several routes may match one address, and it is read only once.
  const arrivalOf = (req: Request, res: Response): Arrival =>
    (res.locals.arrival ??= door.arrive(req, req.originalUrl)) as Arrival;

  function send(req: IncomingMessage, res: ServerResponse, response: FinishedResponse): void {
    sendFinished(req, res, response);
    if (!response.subject || response.status !== 200) return;
    for (const listener of viewListeners) void listener(parts, { req, ...response.subject });
  }

  let isCompressing = false;
  function noteUse(stored: Stored<FinishedResponse | undefined>, response: FinishedResponse): void {
    if (response.hastyUses === Infinity || ++response.hastyUses < HOT || isCompressing) return;
    isCompressing = true;
    response.hastyUses = Infinity;
    compressWell(response)
      .then((better) => cache.responses(stored.key).replace(stored, better))
      .catch((err: unknown) => parts.log.warn({ err }, "A page could not be compressed"))
      .finally(() => (isCompressing = false));
  }

  const answerPage =
    (page: PublicPage, id: string): RequestHandler =>
    async (req, res, next) => {
      const { gate, personal = false } = page;
      const arrival = arrivalOf(req, res);
      if (page.wants?.({ param: (name) => pathField(req, name), query: arrival.query }) === false)
        return next();
      let reader = actorOf(req);
      let audience = await door.audienceOf(req, arrival, page, reader);
      const program = audience === CLOSED ? await programsUser(parts, page, req) : undefined;
      if (program) audience = await door.audienceOf(req, arrival, page, (reader = program));
      if (audience === CLOSED) return turnAway(parts, page, req, res, reader);
      if (!audience) return next();
      const actor = audience === STRANGER ? undefined : reader;
      let isMadeHere = false;
      // The gate is passed in here, so that a change to the weblog during the making outdates the page.
      const make = async (freshness: Freshness): Promise<FinishedResponse | undefined> => {
        const visit = await door.enter(req, arrival, gate, { actor, freshness });
        if (!visit || visit === CLOSED) return undefined;
        if (program) visit.needsKeys = true;
        const response = await page.respond(visit);
        if (!response) return undefined;
        if (actor || visit.privacy)
          response.headers = {
            ...response.headers,
            ...privacyHeaders(visit.privacy),
            ...(actor && FOR_ONE_READER),
          };
        if (program && response.headers?.Location) {
          freshness.isForOnePerson = true;
          keepKey(req, response);
        }
        cache.misses++;
        isMadeHere = true;
        return finishResponse(response, { personal, gzipped: arrival.gzipped });
      };
      const key = cacheKey(arrival, program ? `${audience}+keys` : audience);
      const stored = await cache.responses(key).obtain(key, make, id);
      const response = stored.value;
      if (response && !isMadeHere) noteUse(stored, response);
      // The cached page may be that of a later route with the same address, made for strangers.
      if (!response || (response.personal && !actor && actorOf(req))) next();
      else send(req, res, isMadeHere ? markedAsMiss(response) : response);
    };

  const answerEndpoint =
    (route: Endpoint): RequestHandler =>
    async (req, res, next) => {
      const enter = (actor: UserActor | undefined): ReturnType<typeof door.enter<AnyFound>> =>
        door.enter(req, arrivalOf(req, res), route.gate, { actor, freshness: new Freshness() });
      let visit = await enter(actorOf(req));
      const program = visit === CLOSED ? await programsUser(parts, route, req) : undefined;
      if (program) visit = await enter(program);
      if (!visit || visit === CLOSED) {
        if (route.turnAway) return route.turnAway(parts, res);
        return visit ? turnAway(parts, route, req, res, program ?? actorOf(req)) : next();
      }
      if (visit.privacy) res.set(privacyHeaders(visit.privacy));
      for (const parse of route.parsers ?? []) await promisify(parse)(req, res);
      await route.respond(visit, req, res);
    };

  const router = Router();
  for (const [index, route] of routes.entries()) {
    if (route.kind === "page") router.get(route.path, answerPage(route, String(index)));
    else router[route.method](route.path, answerEndpoint(route));
  }

  return {
    router,
    answerFromCache(req, res) {
      if (req.method !== "GET" && req.method !== "HEAD") return false;
      const arrival = door.arrive(req, req.url ?? "");
      const key = cacheKey(arrival, STRANGER);
      const stored = cache.responses(key).peek(key);
      const response = stored?.value;
      if (!response || (response.personal && arrival.mayBeLoggedIn)) return false;
      cache.hits++;
      send(req, res, response);
      noteUse(stored, response);
      return true;
    },
  };
}
