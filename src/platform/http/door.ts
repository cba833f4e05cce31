import type { IncomingMessage } from "node:http";
import type { Request } from "express";
import type { Rights, UserActor } from "../actor.js";
import { Freshness } from "../cache/freshness.js";
import type { Parts } from "../parts.js";
import { SESSION_COOKIE } from "./cookies.js";
import { takesGzip } from "./finished-response.js";
import {
  CLOSED,
  type Admission,
  type AnyFound,
  type PublicGate,
  type PublicVisit,
  type Viewer,
} from "./public-routes.js";
import { pathField, queryFields } from "./request-fields.js";

/** A kind of reader, for all of whom one page will do: a stranger, a user, or a role in one weblog. Never a person. */
export type Audience = string;

export const STRANGER: Audience = "stranger";

/** What a request says by itself, before a session or the database is asked. */
export interface Arrival {
  /** Ours for the address. A request's own `Host` never reaches the cache or a link. */
  host: string;
  /** Without the parameters that no page knows, so that made-up ones cannot flood the cache. */
  address: string;
  query: Record<string, string>;
  gzipped: boolean;
  mayBeLoggedIn: boolean;
}

export const hasSessionCookie = (req: IncomingMessage): boolean =>
  req.headers.cookie?.includes(SESSION_COOKIE) === true;

/** A page is kept only in the encoding that was asked for, which is nearly always gzip. */
export const cacheKey = ({ host, address, gzipped }: Arrival, audience: Audience): string =>
  `${host} ${audience} ${gzipped ? "gzip" : "plain"} ${address}`;

/** Every reader's request comes through here, and neither the cache nor a route sees it in any other way. */
export class Door {
  constructor(
    private readonly parts: Parts,
    private readonly queryNames: string[],
  ) {}

  /** The first step, which is all that a stranger's cached page needs. */
  arrive(req: IncomingMessage, url: string): Arrival {
    const start = url.indexOf("?");
    const query: Arrival["query"] = {};
    let address = url;
    if (start >= 0) {
      const fields = queryFields(url);
      for (const name of this.queryNames) if (fields[name]) query[name] = fields[name];
      const search = new URLSearchParams(query).toString();
      address = url.slice(0, start) + (search && `?${search}`);
    }
    const { host } = this.parts.urls;
    return { host, address, query, gzipped: takesGzip(req), mayBeLoggedIn: hasSessionCookie(req) };
  }

  /** The second step: the route's gate finds the weblog and asks who may read it. */
  async enter<Found extends AnyFound>(
    req: Request,
    { query }: Arrival,
    gate: PublicGate<Found>,
    { actor, freshness }: { actor: UserActor | undefined; freshness: Freshness },
  ): Promise<Admission<PublicVisit & Found>> {
    const { parts } = this;
    const param = (name: string): string => pathField(req, name);
    const found = await gate.admit({ parts, freshness, param, reader: actor });
    if (!found || found === CLOSED) return found as Admission<never>;
    const viewer = actor && viewerOf(actor, found.weblog, freshness);
    return { parts, freshness, param, query, viewer, ...found };
  }

  /** Whose page this reader gets. A page that is not `personal` is the strangers' one, if they may have it. */
  async audienceOf(
    req: Request,
    arrival: Arrival,
    { gate, personal }: { gate: PublicGate<AnyFound>; personal?: boolean },
    actor: UserActor | undefined,
  ): Promise<Admission<Audience>> {
    const freshness = new Freshness();
    if (!actor || !personal) {
      const visit = await this.enter(req, arrival, gate, { actor: undefined, freshness });
      if (visit !== CLOSED) return visit && STRANGER;
      if (!actor) return CLOSED;
    }
    const visit = await this.enter(req, arrival, gate, { actor, freshness });
    if (!visit || visit === CLOSED) return visit;
    const { weblog } = visit;
    const standing = weblog ? `${actor.roles.get(weblog.id) ?? "user"}:${weblog.id}` : "user";
    return actor.isAdmin ? `${standing}+globalAdmin` : standing;
  }
}

/** A page learns only what the audience says, so that it is right for all of it, or else it is not kept. */
function viewerOf(actor: UserActor, weblog: { id: number } | undefined, freshness: Freshness): Viewer {
  const role = weblog && actor.roles.get(weblog.id);
  const rights: Rights = { isAdmin: actor.isAdmin, roles: new Map(role && [[weblog.id, role]]) };
  return {
    ...rights,
    person() {
      freshness.isForOnePerson = true;
      return actor;
    },
  };
}
