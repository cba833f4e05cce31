import type { Clock } from "../clock.js";
import type { FinishedResponse } from "../http/finished-response.js";
import type { Piece } from "../http/gzip-pieces.js";
import { MB } from "../validation.js";
import type { Freshness, Scope } from "./freshness.js";
import { ChangeLog, Store } from "./store.js";

/** What pages share has this much room however small the cache is, and a fifth of all that the cache has beyond it. */
const LEAST_SHARED = 16 * MB;

/** A rendered text that many pages hold. `steps` is what it cost the page that made it. */
export interface Part extends Piece {
  steps: number;
  /** The pages for which it is not right, since it would mark their link as the current one. */
  links?: string[] | undefined;
}

/** Finished responses for readers, and the data and rendered parts that many pages share. */
export class Cache {
  hits = 0;
  misses = 0;
  /** Parts that show a whole entry, in a list or a feed. They are large, so they cannot push out the small ones. */
  readonly entryParts: Store<Part>;
  readonly parts: Store<Part>;
  /** The entries that lists and feeds are made from. */
  readonly entries: Store<object>;
  private readonly changes: ChangeLog;
  private readonly pages: Store<FinishedResponse | undefined>;
  private readonly queries: Store<FinishedResponse | undefined>;
  private readonly data: Store<unknown>;

  constructor(clock: Clock, maxBytes: number) {
    const more = Math.max(0, maxBytes - LEAST_SHARED) / 5;
    const forPages = maxBytes - more;
    const responseSize = (response?: FinishedResponse): number => response?.size ?? Infinity;
    const dataSize = (value: unknown): number => (value === undefined ? Infinity : roughSize(value));
    // A character takes up to two bytes, and a large part is kept compressed as well.
    const partSize = ({ text, links }: Part): number =>
      100 + 2 * text.length + (links ? roughSize(links) : 0);
    const changes = (this.changes = new ChangeLog(clock));
    this.pages = new Store(changes, forPages * 0.9, responseSize);
    this.queries = new Store(changes, forPages * 0.1, responseSize);
    // One room for both, since data from which a part has been made may not be asked for again.
    const sharedSize = (value: unknown): number => (isPart(value) ? partSize(value) : dataSize(value));
    this.data = new Store(changes, LEAST_SHARED * 0.9 + more * 0.6, sharedSize);
    this.parts = this.data as Store<Part>;
    this.entryParts = new Store(changes, LEAST_SHARED * 0.05 + more * 0.25, partSize, { isChoosy: true });
    this.entries = new Store<object>(changes, LEAST_SHARED * 0.05 + more * 0.15, dataSize, {
      isChoosy: true,
    });
  }

  get bytes(): number {
    const stores = [this.pages, this.queries, this.data, this.entryParts, this.entries];
    return stores.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Addresses with a query have their own room, so that made-up ones cannot push out the pages. */
  responses(key: string): Store<FinishedResponse | undefined> {
    return key.includes("?") ? this.queries : this.pages;
  }

  /** Loads a value once, until what `load` says it depends on changes. `user` inherits those dependencies. */
  async remember<T>(key: string, user: Freshness, load: (freshness: Freshness) => Promise<T>): Promise<T> {
    const stored = this.data.peek(key) ?? (await this.data.obtain(key, load));
    user.include(stored);
    return stored.value as T;
  }

  /** What `remember` holds under `key`, without loading it. */
  recall(key: string, user: Freshness): unknown {
    const stored = this.data.peek(key);
    if (stored) user.include(stored);
    return stored?.value;
  }

  outdate(scope: Scope): void {
    this.changes.record(scope);
  }
}

const isPart = (value: unknown): value is Part =>
  typeof value === "object" && value !== null && "steps" in value && "text" in value;

function roughSize(value: unknown, depth = 0): number {
  if (typeof value === "string") return 24 + value.length * 1.5;
  if (typeof value !== "object" || value === null || depth > 6) return 8;
  let size = 48;
  for (const each of value instanceof Map || value instanceof Set ? value.values() : Object.values(value)) {
    size += roughSize(each, depth + 1);
  }
  return size;
}
