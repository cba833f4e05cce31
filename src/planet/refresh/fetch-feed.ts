import { webcrypto } from "node:crypto";
import { DAY, fromNow, HOUR, SECOND } from "../../platform/clock.js";
import { message, type Message } from "../../platform/errors.js";
import type { OutboundResponse } from "../../platform/outbound/client.js";
import { OutboundFailure, statusMayPass } from "../../platform/outbound/failure.js";
import type { Parts } from "../../platform/parts.js";
import { version } from "../../platform/paths.js";
import type { IncomingFeed } from "../../platform/syndication/read/incoming-feed.js";
import { readDate } from "../../platform/syndication/read/read-date.js";
import { MB } from "../../platform/validation.js";
import { WorkerPool, WorkOverrun } from "../../platform/workers/worker-pool.js";
import { planetProxy } from "../settings.js";
import type { Subscription } from "../subscriptions/subscription.js";
import type { PreparedItem } from "./match-items.js";

const LARGEST_FEED = 25 * MB;
const LONGEST_HOLD = 7 * DAY;
const ACCEPT =
  "application/atom+xml, application/rss+xml, application/feed+json, application/xml;q=0.9, text/xml;q=0.9, */*;q=0.5";

export interface FetchedBytes {
  bytes: Uint8Array;
  url: string;
  contentType: string | null;
}

type PreparedFeed = Omit<IncomingFeed, "items"> & { items: PreparedItem[] };

/** A feed, or why there is none and, for a web page, where its feed may be. */
export type FeedReading = { feed: PreparedFeed } | { reason: Message; links: string[] | undefined };

export type Validators = Pick<Subscription, "etag" | "lastModified" | "bodyHash">;

export interface FetchFailure {
  reason: Message;
  /** Whether the address may well be right, and the trouble pass. */
  mayPass: boolean;
  isGone?: boolean;
  heldUntil?: Date | undefined;
  links?: string[] | undefined;
}

export interface FetchSuccess {
  /** Nothing if it is unchanged. */
  feed?: PreparedFeed;
  permanentUrl: string;
  validators: Validators;
}

export type Fetched = FetchSuccess | FetchFailure;

export interface FetchOptions {
  known?: Validators;
  signal?: AbortSignal | undefined;
  timeout?: number;
  /** Called when the other site's part is over, and ours begins. */
  onAnswer?: () => void;
}

const readers = new WorkerPool<FetchedBytes, FeedReading>("planet/refresh/feed-worker", {
  threads: 3,
  threadsEach: 2,
  deadline: 60 * SECOND,
});

/** Fetches a feed, and reads and sanitises it on another thread. */
export async function fetchFeed(parts: Parts, address: string, options: FetchOptions = {}): Promise<Fetched> {
  const { known, signal, timeout = 30 * SECOND } = options;
  try {
    const response = await parts.outbound
      .request(address, {
        headers: {
          Accept: ACCEPT,
          "User-Agent": `Platen/${version} (Planet; +${parts.urls.absolute(parts.urls.path("/planet"))})`,
          ...(known?.etag && { "If-None-Match": known.etag }),
          ...(known?.lastModified && { "If-Modified-Since": known.lastModified }),
        },
        maxBytes: LARGEST_FEED,
        proxy: parts.settings.get(planetProxy),
        timeout,
        ...(signal && { signal }),
      })
      .finally(options.onAnswer);
    if (response.status === 304 && known) {
      const { etag, lastModified, bodyHash } = known;
      return { permanentUrl: response.permanentUrl, validators: { etag, lastModified, bodyHash } };
    }
    return response.status < 300 ? await read(response, known) : statusFailure(parts, response);
  } catch (error) {
    if (error instanceof OutboundFailure) return { reason: error.reason, mayPass: error.mayPass };
    if (error instanceof WorkOverrun) return { reason: message("planet.error.overrun"), mayPass: false };
    throw error;
  }
}

async function read(
  { body, headers, url, permanentUrl }: OutboundResponse,
  known?: Validators,
): Promise<Fetched> {
  const validators = {
    etag: headers.get("etag"),
    lastModified: headers.get("last-modified"),
    bodyHash: Buffer.from(await webcrypto.subtle.digest("SHA-256", body)).toString("base64"),
  };
  if (validators.bodyHash === known?.bodyHash) return { permanentUrl, validators };
  // An admin who adds a feed does not wait behind a refresh.
  const owner = known ? "refresh" : "new feed";
  const reading = await readers.run(owner, { bytes: body, url, contentType: headers.get("content-type") });
  if ("feed" in reading) return { ...reading, permanentUrl, validators };
  return { ...reading, mayPass: /cutShort|empty/i.test(reading.reason.key) };
}

function statusFailure({ clock }: Parts, { status, headers }: OutboundResponse): FetchFailure {
  const asked = headers.get("retry-after")?.trim() ?? "";
  const wait = /^\d+$/.test(asked) ? Number(asked) * SECOND : Number(readDate(asked)) - Number(clock.now());
  const hold = Number.isNaN(wait) ? (status === 429 ? HOUR : 0) : Math.min(wait, LONGEST_HOLD);
  return {
    reason: message("planet.error.status", { status: String(status) }),
    mayPass: statusMayPass(status),
    isGone: status === 410,
    heldUntil: hold > 0 ? fromNow(clock, hold) : undefined,
  };
}
