import { hash } from "node:crypto";
import type { Request } from "express";
import type { Visit } from "../http/gates.js";
import { KB } from "../validation.js";

const PEEKED = 64 * KB;

/** The same for a form that is sent again unchanged. Files are told by their size, their names and their start. */
export async function digestOfRequest({ req, body, query }: Visit, streamsBody = false): Promise<string> {
  const sent = [{ ...query, _token: "" }, streamsBody ? await peek(req) : { ...body, _token: "" }];
  return hash("sha256", JSON.stringify(sent));
}

/** Leaves the body to be read. A browser picks a new boundary each time, so that is left out. */
async function peek(req: Request): Promise<unknown> {
  const boundary = /boundary="?([^";]+)/.exec(req.get("Content-Type") ?? "")?.[1];
  const length = Number(req.get("Content-Length"));
  if (!boundary || !length) return req.headers["content-type"];
  const start = await new Promise<Buffer | null>((resolve) => {
    const look = (): void => {
      const bytes = req.read(Math.min(length, PEEKED)) as Buffer | null;
      if (!bytes && !req.destroyed) return;
      req.off("readable", look).off("close", look);
      if (bytes) req.unshift(bytes);
      resolve(bytes);
    };
    req.on("readable", look).on("close", look);
    if (req.destroyed) look();
  });
  // The last bytes may hold half a boundary.
  const text = start?.toString("latin1").replaceAll(boundary, "") ?? "";
  return [length, length > PEEKED ? text.slice(0, -boundary.length) : text];
}
