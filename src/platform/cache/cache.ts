import type { Clock } from "../clock.js";
import type { FinishedResponse } from "../http/finished-response.js";
import type { Freshness, Scope } from "./freshness.js";
import { ChangeLog, Store } from "./store.js";

const DATA_BYTES = 16 * 1024 * 1024;

/** Finished responses for readers, and the data that many pages share. */
export class Cache {
  hits = 0;
  misses = 0;
  private readonly changes: ChangeLog;
  private readonly pages: Store<FinishedResponse | undefined>;
  private readonly queries: Store<FinishedResponse | undefined>;
  private readonly data: Store<unknown>;

  constructor(clock: Clock, maxBytes: number) {
    const responseSize = (response?: FinishedResponse): number => response?.size ?? Infinity;
    this.changes = new ChangeLog(clock);
    this.pages = new Store(this.changes, maxBytes * 0.8, responseSize);
    this.queries = new Store(this.changes, maxBytes * 0.2, responseSize);
    this.data = new Store(this.changes, DATA_BYTES, (value) =>
      value === undefined ? Infinity : roughSize(value),
    );
  }

  get bytes(): number {
    return this.pages.bytes + this.queries.bytes + this.data.bytes;
  }

  /** Addresses with a query have their own room, so that made-up ones cannot push out the pages. */
  responses(key: string): Store<FinishedResponse | undefined> {
    return key.includes("?") ? this.queries : this.pages;
  }

  /** Loads a value once, until what `load` says it depends on changes. `user` inherits those dependencies. */
  async remember<T>(key: string, user: Freshness, load: (freshness: Freshness) => Promise<T>): Promise<T> {
    const { value, freshness } = await this.data.obtain(key, load);
    user.include(freshness);
    return value as T;
  }

  /** What `remember` holds under `key`, without loading it. */
  recall(key: string, user: Freshness): unknown {
    const stored = this.data.peek(key);
    if (stored) user.include(stored.freshness);
    return stored?.value;
  }

  outdate(scope: Scope): void {
    this.changes.record(scope);
  }
}

function roughSize(value: unknown, depth = 0): number {
  if (typeof value === "string") return 16 + value.length * 2;
  if (typeof value !== "object" || value === null || depth > 6) return 16;
  let size = 64;
  for (const each of value instanceof Map || value instanceof Set ? value.values() : Object.values(value)) {
    size += roughSize(each, depth + 1);
  }
  return size;
}
