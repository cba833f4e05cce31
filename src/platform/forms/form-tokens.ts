import type { Request, Response } from "express";
import type { Parts } from "../parts.js";
import { randomToken } from "../secrets.js";
import { cookieOptions, readCookie, VISITOR_COOKIE } from "../http/cookies.js";
import { actorOf } from "../http/sessions.js";

const PURPOSE = "form token";

// A token names its user, so that a form that outlived its session can be kept for the right person.
function identity(parts: Parts, req: Request, visitor: string | undefined): string {
  const actor = actorOf(req);
  return actor ? `${actor.id}.${parts.signer.key(req.sessionID).slice(0, 22)}` : `0.${visitor}`;
}

/** The token for this page's forms. Before login it is tied to a cookie that only forms' pages set. */
export function formToken(parts: Parts, req: Request, res: Response): string {
  let visitor = readCookie(req, VISITOR_COOKIE) ?? (res.locals.visitor as string | undefined);
  if (!visitor && !actorOf(req)) {
    res.locals.visitor = visitor = randomToken(16);
    res.cookie(VISITOR_COOKIE, visitor, cookieOptions(parts, req));
  }
  return parts.signer.sign(PURPOSE, `${identity(parts, req, visitor)}.${actorOf(req)?.loginsEnded ?? 0}`);
}

/** A token of a login that is over. `loginsEnded` is its user's count at the time, if the token has one. */
export interface OutlivedToken {
  state: "outlived";
  userId: number;
  loginsEnded: number | undefined;
}

export type TokenCheck = { state: "valid" } | OutlivedToken | { state: "wrong" };

export function checkToken(parts: Parts, req: Request, token: unknown): TokenCheck {
  const signed = typeof token === "string" ? parts.signer.verify(PURPOSE, token) : undefined;
  if (signed === undefined) return { state: "wrong" };
  const [userId, login, count] = signed.split(".");
  if (`${userId}.${login}` === identity(parts, req, readCookie(req, VISITOR_COOKIE)))
    return { state: "valid" };
  if (userId === "0") return { state: "wrong" };
  return { state: "outlived", userId: Number(userId), loginsEnded: count ? Number(count) : undefined };
}
