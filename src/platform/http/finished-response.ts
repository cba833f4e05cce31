import { createHash } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { gzip, gzipSync } from "node:zlib";

const gzipAside = promisify(gzip);
const SMALLEST_TO_COMPRESS = 512;
const LARGEST_TO_COMPRESS_IN_PLACE = 24 * 1024;

export interface PublicResponse {
  status?: number;
  /** The whole `Content-Type`. */
  type: string;
  body: string | Buffer;
  headers?: Record<string, string>;
  /** What a reader of this page is looking at, for those who count views. */
  subject?: { weblogId: number; entryId?: number | undefined };
}

interface Variant {
  body: Buffer;
  headers: string[];
}

/** A response with nothing left to work out: bytes, compressed bytes and their headers. */
export interface FinishedResponse {
  status: number;
  etag: string;
  plain: Variant;
  gzipped: Variant;
  unchangedHeaders: string[];
  subject: PublicResponse["subject"];
  /** Whether someone who is logged in gets another page. */
  personal: boolean;
  size: number;
}

export async function finishResponse(response: PublicResponse, personal: boolean): Promise<FinishedResponse> {
  const { status = 200, type, subject } = response;
  const body = typeof response.body === "string" ? Buffer.from(response.body) : response.body;
  // Browsers keep the old type and policy after a 304, so a change of those must change the tag too.
  const described = type + (response.headers?.["Content-Security-Policy"] ?? "");
  const etag = `"${createHash("sha1").update(described).update(body).digest("base64url")}"`;
  const unchangedHeaders = Object.entries({
    "Cache-Control": "no-cache",
    Vary: personal ? "Accept-Encoding, Cookie" : "Accept-Encoding",
    // Weak, because the plain and the compressed bytes share it.
    ETag: `W/${etag}`,
    ...response.headers,
  }).flat();
  const variant = (bytes: Buffer, ...more: string[]): Variant => ({
    body: bytes,
    headers: [...unchangedHeaders, "Content-Type", type, "Content-Length", String(bytes.length), ...more],
  });
  const plain = variant(body);
  const gzipped =
    body.length < SMALLEST_TO_COMPRESS ? plain : variant(await compress(body), "Content-Encoding", "gzip");
  // Errors are cheap to make and endless in number, so they are not kept.
  const size = status === 200 ? body.length + gzipped.body.length + 1000 : Infinity;
  return { status, etag, plain, gzipped, unchangedHeaders, subject, personal, size };
}

async function compress(body: Buffer): Promise<Buffer> {
  const options = { level: 2, chunkSize: 32 * 1024 };
  // zlib answers with a slice of a larger buffer, which the cache would keep alive whole.
  return Buffer.from(
    body.length > LARGEST_TO_COMPRESS_IN_PLACE ? await gzipAside(body, options) : gzipSync(body, options),
  );
}

export function sendFinished(req: IncomingMessage, res: ServerResponse, response: FinishedResponse): void {
  if (response.status === 200 && req.headers["if-none-match"]?.includes(response.etag)) {
    res.writeHead(304, response.unchangedHeaders).end();
    return;
  }
  const accepted = req.headers["accept-encoding"];
  const takesGzip = accepted !== undefined && /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(accepted);
  const { headers, body } = takesGzip ? response.gzipped : response.plain;
  res.writeHead(response.status, headers).end(body);
}
