import express, { type Request, type RequestHandler } from "express";
import { readForm } from "../forms/read-form.js";
import { MB, storable } from "../validation.js";

export type Fields = Record<string, unknown>;

// Room for the largest entry, with every byte percent-encoded.
export const LARGEST_FORM = 32 * MB;

const FORM_TYPE = "application/x-www-form-urlencoded";

/** Marked as Express's body parsers mark the faults of a request. */
const badRequest = (status: number, text: string): Error => Object.assign(new Error(text), { status });

export function formParser(limit: number): RequestHandler {
  const readBytes = express.raw({ type: FORM_TYPE, limit });
  return (req, res, next) => {
    if (req.readableEnded || !req.is(FORM_TYPE)) return next();
    const named = /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(req.get("Content-Type") ?? "")?.[1];
    const charset = named?.toLowerCase() ?? "utf-8";
    if (charset !== "utf-8" && charset !== "iso-8859-1") return next(badRequest(415, "Unknown charset"));
    readBytes(req, res, (error?: unknown) => {
      if (error || !Buffer.isBuffer(req.body)) return next(error);
      req.body = readForm(req.body, charset);
      next(req.body ? undefined : badRequest(413, "Too many fields"));
    });
  };
}

/** Reads a form, or the JSON that a script sends. */
export const bodyParsers = (limit: number): RequestHandler[] => [formParser(limit), express.json({ limit })];

/** What was posted, with the line ends that were typed and one value for each checkbox. */
export function postedFields(req: Request): Fields {
  const body: unknown = req.body;
  if (typeof body !== "object" || body === null) return {};
  const tidy = (value: unknown): unknown => {
    if (typeof value === "string") return storable(value).replaceAll("\r\n", "\n");
    if (!Array.isArray(value)) return value;
    // A checkbox follows a hidden "false", so that unticked differs from not on the form.
    return value.length === 2 && value[0] === "false" && value[1] === "true" ? "true" : value.map(tidy);
  };
  return Object.fromEntries(Object.entries(body).map(([name, value]) => [name, tidy(value)]));
}

/** The query as one storable string for each name: the first, where a name is repeated. */
export function queryFields(url: string): Record<string, string> {
  const fields = Object.create(null) as Record<string, string>;
  const start = url.indexOf("?");
  if (start < 0) return fields;
  for (const [name, value] of new URLSearchParams(url.slice(start + 1))) fields[name] ??= storable(value);
  return fields;
}

/** A part of the route's path, such as `:handle`. */
export function pathField(req: Request, name: string): string {
  const value = req.params[name] ?? "";
  return storable(typeof value === "string" ? value : value.join("/"));
}
