import type { Request, Response } from "express";
import type { UserActor } from "../actor.js";
import { notFound, refuse } from "../errors.js";
import { Hook } from "../hooks.js";
import type { Parts } from "../parts.js";
import { beginVisit, sendReply } from "./editor-page.js";
import type { Privacy, PublicRoute } from "./public-routes.js";
import { view } from "./replies.js";
import { pathField, queryFields } from "./request-fields.js";

/** How a program that has no cookie says whose it is. */
export type Proof = { username: string; password: string } | { key: string; keyFor: string };

/** Gives the user whose proof it is. */
export const proofShown = new Hook<Proof, UserActor | undefined>();

/** The user on whose behalf a program asks for a closed feed or file. */
export async function programsUser(
  parts: Parts,
  route: PublicRoute,
  req: Request,
): Promise<UserActor | undefined> {
  if (!route.keyFor) return undefined;
  const { key } = queryFields(req.url);
  const basic = /^Basic +(\S+)$/i.exec(req.get("Authorization") ?? "")?.[1] ?? "";
  const [, username, password = ""] = /^(.*?):(.*)$/s.exec(Buffer.from(basic, "base64").toString()) ?? [];
  const proof = key
    ? { key, keyFor: route.keyFor((name) => pathField(req, name)) }
    : username && { username, password };
  return proof ? (await proofShown.run(parts, proof)).find(Boolean) : undefined;
}

const NO_INDEX = { "X-Robots-Tag": "noindex" };
const PRIVATE = { ...NO_INDEX, "Cache-Control": "private, no-cache" };

/** A browser may keep a closed page or file, but must ask before it shows it again. */
export const privacyHeaders = (privacy: Privacy): Record<string, string> | undefined =>
  privacy && (privacy === "closed" ? PRIVATE : NO_INDEX);

/** Answers one who may not see what is closed, in the same way whatever is or is not at the address. */
export function turnAway(
  parts: Parts,
  route: PublicRoute,
  req: Request,
  res: Response,
  reader: UserActor | undefined,
): void {
  res.set(NO_INDEX);
  if (reader) throw route.keyFor ? notFound() : refuse("forbidden", "visibility.notForYou");
  // The problem page leads to the login, and back.
  if (!route.keyFor) throw refuse("unauthenticated", "common.logInFirst");
  // A browser would ask for a password in a box of its own, where only an application password would do.
  const isBrowser =
    req.get("Sec-Fetch-Dest") !== undefined ||
    /^(text\/html|text\/css|image\/)/.test(req.get("Accept") ?? "");
  if (!isBrowser) res.set("WWW-Authenticate", 'Basic realm="Platen", charset="UTF-8"');
  const visit = beginVisit(parts, req, res);
  const loginUrl = parts.urls.path("/login", { next: req.originalUrl.split("?")[0] });
  const data = { status: 401, text: visit.t("common.logInFirst"), loginUrl };
  sendReply(visit, { ...view("problem", data), status: 401 });
}
