import { hash } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { gunzip, gzip, gzipSync } from "node:zlib";
import { KB, MB } from "../validation.js";
import { findPieces, gzipAround, ownCopy, type Piece } from "./gzip-pieces.js";

const gzipAside = promisify(gzip);
const gunzipAside = promisify(gunzip);

const SMALLEST_TO_COMPRESS = 512;
const LARGEST_TO_COMPRESS_IN_PLACE = 24 * KB;
const LARGEST_NEW_PIECES = 100 * KB;
const SIZE_BESIDES_BODY = 800;

/** For clients that ask by date and not by ETag. */
export interface Dating {
  lastModified: string;
  /** Whether a client that sends this `If-Modified-Since` has the response. Asked each time that it is sent. */
  isKnownBy(date: string | undefined): boolean;
}

export interface PublicResponse {
  status?: number;
  /** The whole `Content-Type`. */
  type: string;
  body: string | Buffer;
  /** Kept texts that the body holds, in its order. */
  pieces?: Piece[];
  headers?: Record<string, string>;
  /** Dates the body that has this digest. */
  date?(digest: string): Dating | undefined;
  /** What a reader of this page is looking at, for those who count views. */
  subject?: { weblogId: number; entryId?: number | undefined };
}

/** A response with nothing left to work out: its bytes, in one encoding, and their headers. */
export interface FinishedResponse {
  status: number;
  etag: string;
  dating: Dating | undefined;
  body: Buffer;
  /** Those from `Content-Type` on describe the body, and its length comes last. */
  headers: string[];
  subject: PublicResponse["subject"];
  /** Whether someone who is logged in gets another page. */
  personal: boolean;
  size: number;
  /** How often it has been sent again while it was compressed in haste. Infinity if it no longer is. */
  hastyUses: number;
}

export function takesGzip(req: IncomingMessage): boolean {
  const accepted = req.headers["accept-encoding"];
  return accepted !== undefined && /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(accepted);
}

export async function finishResponse(
  response: PublicResponse,
  { personal, gzipped }: { personal: boolean; gzipped: boolean },
): Promise<FinishedResponse> {
  const { status = 200, type, subject } = response;
  const plain = typeof response.body === "string" ? Buffer.from(response.body) : response.body;
  const isCompressed = gzipped && plain.length >= SMALLEST_TO_COMPRESS;
  const body = ownCopy(isCompressed ? await compress(plain, response) : plain);
  // Browsers keep the old type and policy after a 304, so a change of those must change the tag too.
  const described = `${type}${response.headers?.["Content-Security-Policy"]}${isCompressed}`;
  // Of the text, as the compressed bytes depend on what else is in the cache.
  const digest = hash("sha1", plain, "base64url");
  const etag = `"${hash("sha1", described + digest, "base64url")}"`;
  const dating = response.date?.(digest);

  const headers = headerList({
    "Cache-Control": "no-cache",
    Vary: personal ? "Accept-Encoding, Cookie" : "Accept-Encoding",
    // Weak, so that a proxy that compresses the answer passes it on unchanged.
    ETag: `W/${etag}`,
    ...response.headers,
  });
  if (dating) headers.push("Last-Modified", dating.lastModified);
  headers.push("Content-Type", type);
  if (isCompressed) headers.push("Content-Encoding", "gzip");
  headers.push("Content-Length", String(body.length));
  // Errors are cheap to make and endless in number, so they are not kept.
  const size = status === 200 ? body.length + SIZE_BESIDES_BODY : Infinity;
  return {
    status,
    etag,
    dating,
    body,
    headers,
    subject,
    personal,
    size,
    hastyUses: isCompressed ? 0 : Infinity,
  };
}

function compress(plain: Buffer, { body, pieces }: PublicResponse): Buffer | Promise<Buffer> {
  const found = pieces?.length && typeof body === "string" ? findPieces(body, pieces) : [];
  let inPieces = 0;
  let inNewPieces = 0;
  for (const { piece } of found) {
    inPieces += piece.text.length;
    if (!piece.deflated) inNewPieces += piece.text.length;
  }
  const rest = body.length - inPieces;
  if (inPieces > rest && rest <= LARGEST_TO_COMPRESS_IN_PLACE && inNewPieces <= LARGEST_NEW_PIECES)
    return gzipAround(String(body), plain, found);
  const options = { level: 1, chunkSize: Math.min(MB, (plain.length >> 1) + 100) };
  return plain.length > LARGEST_TO_COMPRESS_IN_PLACE ? gzipAside(plain, options) : gzipSync(plain, options);
}

/** The same response, compressed as well as gzip can. That takes several times as long, on another thread. */
export async function compressWell(response: FinishedResponse): Promise<FinishedResponse> {
  const body = ownCopy(await gzipAside(await gunzipAside(response.body), { level: 9 }));
  const headers = response.headers.with(-1, String(body.length));
  return { ...response, body, headers, size: body.length + SIZE_BESIDES_BODY, hastyUses: Infinity };
}

function headerList(headers: Record<string, string>): string[] {
  const list = [];
  for (const name in headers) list.push(name, headers[name] as string);
  return list;
}

export function sendFinished(
  req: IncomingMessage,
  res: ServerResponse,
  { status, etag, dating, body, headers }: FinishedResponse,
): void {
  const isKnownByDate = dating?.isKnownBy(req.headers["if-modified-since"]);
  if (status === 200 && (req.headers["if-none-match"]?.includes(etag) ?? isKnownByDate))
    res.writeHead(304, headers.slice(0, headers.lastIndexOf("Content-Type"))).end();
  else res.writeHead(status, headers).end(body);
}
