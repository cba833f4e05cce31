import type { Request, Response } from "express";
import type { Message } from "../errors.js";
import type { Parts } from "../parts.js";
import { cookieOptions, readCookie } from "./cookies.js";

const COOKIE = "platen_notices";
const LONGEST_VALUE = 300;

/** A line at the top of the next page, saying how something went. */
export interface Notice extends Message {
  tone?: "success" | "warning" | "error";
  link?: { key: string; url: string };
}

export const warning = (words: Message): Notice => ({ ...words, tone: "warning" });

export function leaveNotices(parts: Parts, res: Response, notices: Notice[]): void {
  if (notices.length === 0) return;
  // A cookie holds 4 KB.
  const json = JSON.stringify(notices, (name, value: unknown) =>
    typeof value === "string" && name !== "url" && value.length > LONGEST_VALUE
      ? `${value.slice(0, LONGEST_VALUE)}…`
      : value,
  );
  const signed = parts.signer.sign(COOKIE, Buffer.from(json).toString("base64url"));
  res.cookie(COOKIE, signed, { ...cookieOptions(parts, res.req), maxAge: 60_000 });
}

export function takeNotices(parts: Parts, req: Request, res: Response): Notice[] {
  const cookie = readCookie(req, COOKIE);
  if (cookie === undefined) return [];
  res.clearCookie(COOKIE, cookieOptions(parts, req));
  const encoded = parts.signer.verify(COOKIE, cookie);
  return encoded ? (JSON.parse(Buffer.from(encoded, "base64url").toString()) as Notice[]) : [];
}
