import type { Clock } from "../clock.js";
import { Freshness, type Dependencies, type Scope } from "./freshness.js";
import { Room, type Tenant } from "./room.js";

const MOST_SCOPES = 100_000;
const FEWEST_BETWEEN_SWEEPS = 100;
const SIZE_OF_RECORD = 300;
const SIZE_OF_SCOPE = 30;

export interface Stored<T> extends Dependencies, Tenant {
  value: T;
  readonly scopes: Scope[];
  isForOnePerson: boolean;
  /** The change count up to which it is known to be right. A change during its making outdates it too. */
  since: number;
}

/** Counts changes, so that outdating a scope costs the same however much is cached. */
export class ChangeLog {
  count = 0;
  private readonly lastChange = new Map<Scope, number>();

  constructor(private readonly clock: Clock) {}

  record(scope: Scope): void {
    // Each entry that changes is a scope, so now and then all is outdated to keep this small.
    if (this.lastChange.size >= MOST_SCOPES) scope = "all";
    if (scope === "all") this.lastChange.clear();
    this.lastChange.set(scope, ++this.count);
  }

  isFresh(stored: Stored<unknown>): boolean {
    const { expiresAt, since } = stored;
    if (expiresAt !== Infinity && expiresAt <= this.clock.now().getTime()) return false;
    if (since === this.count) return true;
    for (const scope of stored.scopes) if ((this.lastChange.get(scope) ?? 0) > since) return false;
    if ((this.lastChange.get("all") ?? 0) > since) return false;
    stored.since = this.count;
    return true;
  }
}

/** A size-bounded store, in which a crowd that asks for one missing key shares one making. */
export class Store<T> {
  private readonly room: Room<Stored<T>>;
  private readonly making = new Map<string, Promise<Stored<T>>>();
  private makingsToSweep = FEWEST_BETWEEN_SWEEPS;

  constructor(
    private readonly changes: ChangeLog,
    maxBytes: number,
    /** Infinity for a value that is not to be kept. */
    private readonly sizeOf: (value: T) => number,
    { isChoosy = false } = {},
  ) {
    this.room = new Room(maxBytes, isChoosy);
  }

  get bytes(): number {
    return this.room.bytes;
  }

  peek(key: string): Stored<T> | undefined {
    const stored = this.room.use(key);
    return stored && this.changes.isFresh(stored) ? stored : undefined;
  }

  /** Callers share a making only if they name the same `maker`. */
  async obtain(key: string, make: (freshness: Freshness) => Promise<T>, maker = ""): Promise<Stored<T>> {
    const stored = this.peek(key);
    if (stored) return stored;
    const job = maker + key;
    const askedAt = this.changes.count;
    for (let running = this.making.get(job); running; running = this.making.get(job)) {
      const shared = await running;
      if (shared.isForOnePerson) return this.make(key, make);
      if (shared.since >= askedAt || this.changes.isFresh(shared)) return shared;
    }
    const made = this.make(key, make);
    this.making.set(job, made);
    try {
      return await made;
    } finally {
      this.making.delete(job);
    }
  }

  /** Keeps a value that was made with this `freshness`. */
  put(key: string, value: T, { scopes, expiresAt, isForOnePerson, since = -1 }: Freshness): Stored<T> {
    const stored = { key, value, scopes: [...scopes], expiresAt, isForOnePerson, since, size: 0, credit: 0 };
    if (!isForOnePerson) this.admit(stored);
    if (--this.makingsToSweep <= 0) this.sweep();
    return stored;
  }

  /** Gives a stored thing another form of the same value, unless it has gone meanwhile. */
  replace(stored: Stored<T>, value: T): void {
    if (this.room.holds(stored)) this.admit({ ...stored, value });
  }

  private admit(stored: Stored<T>): void {
    const besides = SIZE_OF_RECORD + stored.key.length + stored.scopes.length * SIZE_OF_SCOPE;
    stored.size = Math.ceil(this.sizeOf(stored.value)) + besides;
    this.room.add(stored);
  }

  private async make(key: string, make: (freshness: Freshness) => Promise<T>): Promise<Stored<T>> {
    const freshness = new Freshness(this.changes.count);
    return this.put(key, await make(freshness), freshness);
  }

  /** Frees what is outdated. The fuller the store, the more seldom, so the cost for each making stays the same. */
  private sweep(): void {
    for (const stored of this.room.tenants()) if (!this.changes.isFresh(stored)) this.room.remove(stored.key);
    this.makingsToSweep = FEWEST_BETWEEN_SWEEPS + this.room.count;
  }
}
