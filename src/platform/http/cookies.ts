import type { CookieOptions, Request } from "express";
import type { Parts } from "../parts.js";

export const SESSION_COOKIE = "platen_session";
export const VISITOR_COOKIE = "platen_visitor";

export const cookieOptions = (parts: Parts, req: Request): CookieOptions => ({
  path: parts.config.basePath || "/",
  httpOnly: true,
  sameSite: "lax",
  secure: req.secure,
});

/** One of our own cookies, whose values need no decoding. */
export function readCookie(req: Request, name: string): string | undefined {
  const pair = req.headers.cookie?.split(/;\s*/).find((each) => each.startsWith(`${name}=`));
  return pair?.slice(name.length + 1);
}
