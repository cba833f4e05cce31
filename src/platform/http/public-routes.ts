import type { Request, RequestHandler, Response } from "express";
import type { Rights, UserActor } from "../actor.js";
import type { Freshness } from "../cache/freshness.js";
import type { Parts } from "../parts.js";
import { isSiteClosed } from "../settings/core-settings.js";
import type { PublicResponse } from "./finished-response.js";

export const HTML = "text/html; charset=utf-8";

/** Someone who is logged in, with their rights in the page's weblog alone. */
export interface Viewer extends Rights {
  /** Who they are. A page that asks is made for them alone, and is never cached. */
  person(): UserActor;
}

/** One request of a reader. What is made from it may be cached for all of its audience. */
export interface PublicVisit {
  parts: Parts;
  /** Nothing for a stranger. */
  viewer: Viewer | undefined;
  /** Say here what the answer was made from. */
  freshness: Freshness;
  param(name: string): string;
  /** Only the names that some public page declares. */
  query: Record<string, string | undefined>;
  /** The viewer is a program with no cookie, so the addresses that it is to fetch need personal keys. */
  needsKeys?: boolean;
}

export type PublicAddress = Pick<PublicVisit, "param" | "query">;

/** What a gate says of something that is there, but not for this reader. */
export const CLOSED = Symbol("closed");

/**
 * Who may use a public route. `admit` gives what it loaded for the visit, or `CLOSED`, or nothing where the address
 * names nothing that anyone may see.
 */
export interface PublicGate<Found> {
  admits: "everyone" | "siteReaders" | "weblogReaders" | "users" | "byOwnProof";
  admit(
    arrived: Pick<PublicVisit, "parts" | "freshness" | "param"> & { reader: Rights | undefined },
  ): Admission<Found> | Promise<Admission<Found>>;
}

export type Admission<Found> = Found | typeof CLOSED | undefined;

/** Search engines are to leave alone what is unlisted, and no shared cache may keep what is closed. */
export type Privacy = "unlisted" | "closed" | undefined;

type NoWeblog = { weblog?: never; privacy?: Privacy };

/** For what says nothing about the site or its weblogs, such as a stylesheet. */
export const everyone: PublicGate<NoWeblog> = { admits: "everyone", admit: () => ({}) };

/** For the site's own pages and feeds. They list only what may be told to the world. */
export const siteReaders: PublicGate<NoWeblog> = {
  admits: "siteReaders",
  admit: ({ parts, reader }) => (!isSiteClosed(parts) ? {} : reader ? { privacy: "closed" } : CLOSED),
};

/** For what is made for one person. */
export const users: PublicGate<NoWeblog> = {
  admits: "users",
  admit: ({ reader }) => (reader ? { privacy: "closed" } : CLOSED),
};

/** For a route whose body or address names a login, a token or an entry, which it must check itself. */
export const byOwnProof: PublicGate<NoWeblog> = { admits: "byOwnProof", admit: () => ({}) };

export type AnyFound = { weblog?: { id: number }; privacy?: Privacy };

interface Route<Found> {
  path: string | string[];
  gate: PublicGate<Found>;
  /**
   * Marks a feed or a file, which programs fetch. Where it is closed they are not led to the login, and may come with
   * an application password, or with a personal key that was made for what this names.
   */
  keyFor?: (param: (name: string) => string) => string;
}

interface PageRoute<Found> extends Route<Found> {
  /** The query parameters that change the answer. All others are ignored, so they cannot flood the cache. */
  query?: string[];
  /** Whether someone who is logged in sees something else, such as Edit links. */
  personal?: boolean;
  /** For a wide `path`: a quick test that lets other routes' addresses pass by. */
  wants?: ((address: PublicAddress) => boolean) | undefined;
  /** Nothing means that the address is not this route's. */
  respond(visit: PublicVisit & Found): Promise<PublicResponse | undefined> | PublicResponse | undefined;
}

interface EndpointRoute<Found> extends Route<Found> {
  method: "get" | "post" | "all";
  /** They read the body, once the gate has let the request in. */
  parsers?: RequestHandler[];
  respond(visit: PublicVisit & Found, req: Request, res: Response): Promise<void>;
  /** For a protocol that has its own way to say "not found". */
  turnAway?(parts: Parts, res: Response): void;
}

export type PublicPage = PageRoute<AnyFound> & { kind: "page" };
export type Endpoint = EndpointRoute<AnyFound> & { kind: "endpoint" };
export type PublicRoute = PublicPage | Endpoint;

/** A cached GET. */
export const publicPage = <Found extends AnyFound>(page: PageRoute<Found>): PublicPage => ({
  kind: "page",
  ...page,
});

/** A route with no cache and no form token: for programs, downloads and readers' own forms. */
export const endpoint = <Found extends AnyFound>(route: EndpointRoute<Found>): Endpoint => ({
  kind: "endpoint",
  ...route,
});

export const movedTo = (location: string, status = 301): PublicResponse => ({
  status,
  type: "text/plain; charset=utf-8",
  body: location,
  headers: { Location: location },
});

/** The address at which a request arrived, as the browser knows it. */
export const requestOrigin = (req: Request): string => `${req.protocol}://${req.host}`;
