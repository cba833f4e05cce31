import { SECOND } from "../../platform/clock.js";
import type { OutboundResponse } from "../../platform/outbound/client.js";
import { OutboundFailure } from "../../platform/outbound/failure.js";
import type { Parts } from "../../platform/parts.js";
import { MB } from "../../platform/validation.js";
import { WorkerPool, WorkOverrun } from "../../platform/workers/worker-pool.js";
import { permalinkOf, targetAt } from "./addresses.js";
import type { Findings, FetchedDocument } from "./findings.js";

export type WebPage = Omit<OutboundResponse, "body" | "headers"> & {
  headers: Pick<Headers, "get">;
} & Findings;

// Any stranger can have a page of their own making read here, so it is read aside and under a deadline,
// and the pages' hosts take turns.
const readers = new WorkerPool<FetchedDocument, Findings>("comments/mentions/page-worker", {
  threads: 2,
  deadline: 5 * SECOND,
  heapMb: 256,
});

/** Reads the first megabyte of a page, looking for a link to `permalink`. Throws `OutboundFailure`. */
export async function fetchPage(parts: Parts, address: string, permalink?: string): Promise<WebPage> {
  if (parts.urls.parse(address)?.kind === "entry") return ownPage(parts, address, permalink);
  const { body, ...response } = await parts.outbound.request(address, {
    headers: { Accept: "text/html, application/xhtml+xml, */*;q=0.5" },
    timeout: 10 * SECOND,
    maxBytes: MB,
    truncate: true,
  });
  const type = response.headers.get("content-type") ?? "text/html";
  if (response.status !== 200 || !/text|json|xml/i.test(type)) return response;
  const document = { bytes: body, type, url: response.url, fragment: new URL(address).hash, permalink };
  return { ...response, ...(await read(document)) };
}

/** An entry of this site is read from the database, since a server may not be able to reach its own address. */
async function ownPage(parts: Parts, address: string, permalink: string | undefined): Promise<WebPage> {
  const own = await targetAt(parts, address);
  const url = own ? permalinkOf(parts, own.weblog, own.entry) : address;
  const response = { status: own ? 200 : 404, headers: new Headers(), url, permanentUrl: url };
  if (!own) return response;
  const { title, authorName, summaryHtml, textHtml } = own.entry;
  const bytes = Buffer.from(`<div>${textHtml}</div><div>${summaryHtml}</div>`).subarray(0, MB);
  const { citation } = await read({ bytes, type: "text/html; charset=utf-8", url, permalink });
  return { ...response, citation: citation && { ...citation, name: authorName, title } };
}

async function read(document: FetchedDocument): Promise<Findings> {
  try {
    return await readers.run(new URL(document.url).hostname, document);
  } catch (error) {
    throw error instanceof WorkOverrun ? new OutboundFailure("timeout") : error;
  }
}
