import type { Request, RequestHandler } from "express";
import type { UserActor } from "../actor.js";
import type { Freshness } from "../cache/freshness.js";
import type { Parts } from "../parts.js";
import type { PublicResponse } from "./finished-response.js";

export const HTML = "text/html; charset=utf-8";

/** One request of a reader. What is made from it may be cached, so it shows nothing but the address. */
export interface PublicVisit {
  parts: Parts;
  /** Who is logged in, on a personal page. Their pages are never cached. */
  viewer: UserActor | undefined;
  /** Say here what the answer was made from. */
  freshness: Freshness;
  param(name: string): string;
  /** Only the names that some public page declares. */
  query: Record<string, string | undefined>;
}

export type PublicAddress = Pick<PublicVisit, "param" | "query">;

export interface PublicPage {
  kind: "page";
  path: string | string[];
  /** The query parameters that change the answer. All others are ignored, so they cannot flood the cache. */
  query?: string[];
  /** Whether someone who is logged in sees something else, such as Edit links. */
  personal?: boolean;
  /** For a wide `path`: a quick test that lets other routes' addresses pass by. */
  wants?: ((address: PublicAddress) => boolean) | undefined;
  /** Nothing means that the address is not this route's. */
  respond(visit: PublicVisit): Promise<PublicResponse | undefined> | PublicResponse | undefined;
}

export interface Endpoint {
  kind: "endpoint";
  method: "get" | "post" | "all";
  path: string | string[];
  handlers(parts: Parts): RequestHandler | RequestHandler[];
}

export type PublicRoute = PublicPage | Endpoint;

/** A cached GET. */
export const publicPage = (page: Omit<PublicPage, "kind">): PublicPage => ({ kind: "page", ...page });

/** Plain Express handlers with no cache and no token: for programs, downloads and readers' own forms. */
export const endpoint = (
  method: Endpoint["method"],
  path: Endpoint["path"],
  handlers: Endpoint["handlers"],
): Endpoint => ({ kind: "endpoint", method, path, handlers });

export const movedTo = (location: string, status = 301): PublicResponse => ({
  status,
  type: "text/plain; charset=utf-8",
  body: location,
  headers: { Location: location },
});

/** The address at which a request arrived, as the browser knows it. */
export const requestOrigin = (req: Request): string => `${req.protocol}://${req.host}`;
