import { LRUCache } from "lru-cache";

/** How much of a full room may go to what has not been used again yet. */
const NEWCOMERS_SHARE = 0.1;
const MOST_CREDIT = 3;
const FEWEST_REMEMBERED = 500;

export interface Tenant {
  key: string;
  size: number;
  /** Its uses that have not yet bought it another round. */
  credit: number;
}

/**
 * Holds what is used most, within a size. This is S3-FIFO: a newcomer leaves soon unless it is used again, so a
 * crawler that asks once for every page cannot push out the regulars. A use only counts, and moves nothing.
 */
export class Room<T extends Tenant> {
  private readonly newcomers: LRUCache<string, T>;
  private readonly regulars: LRUCache<string, T>;
  /** Those that left as newcomers. One that comes back soon is a regular. */
  private readonly turnedAway = new LRUCache<string, true>({ maxSize: Number.MAX_SAFE_INTEGER });
  private readonly all = new Map<string, T>();

  constructor(
    private readonly maxBytes: number,
    /** Once full, it takes only what comes a second time. That is for large values, of which few are used again. */
    private readonly isChoosy = false,
  ) {
    // They serve as queues, and `makeRoom` keeps the bound.
    this.newcomers = new LRUCache({ maxSize: Number.MAX_SAFE_INTEGER });
    this.regulars = new LRUCache({ maxSize: Number.MAX_SAFE_INTEGER });
  }

  get bytes(): number {
    return this.newcomers.calculatedSize + this.regulars.calculatedSize;
  }

  get count(): number {
    return this.all.size;
  }

  tenants(): Iterable<T> {
    return this.all.values();
  }

  use(key: string): T | undefined {
    const tenant = this.all.get(key);
    if (tenant && tenant.credit < MOST_CREDIT) tenant.credit++;
    return tenant;
  }

  holds(tenant: T): boolean {
    return this.all.get(tenant.key) === tenant;
  }

  /** One that takes another's place keeps its standing. */
  add(tenant: T): void {
    const { key, size } = tenant;
    const earlier = this.all.get(key);
    const isRegular = this.regulars.has(key) || this.turnedAway.delete(key);
    this.remove(key);
    if (size > this.maxBytes) return;
    if (this.isChoosy && !isRegular && !earlier && this.bytes + size > this.maxBytes)
      return this.turnAway(key);
    tenant.credit = earlier?.credit ?? 0;
    this.makeRoom(size);
    this.all.set(key, tenant);
    (isRegular ? this.regulars : this.newcomers).set(key, tenant, { size });
  }

  remove(key: string): void {
    if (this.all.delete(key) && !this.newcomers.delete(key)) this.regulars.delete(key);
  }

  private makeRoom(wanted: number): void {
    while (this.bytes + wanted > this.maxBytes) {
      const isNewcomer =
        this.newcomers.calculatedSize > this.maxBytes * NEWCOMERS_SHARE || this.regulars.size === 0;
      const oldest = (isNewcomer ? this.newcomers : this.regulars).pop();
      if (!oldest) return;
      if (oldest.credit > 0) {
        oldest.credit--;
        this.regulars.set(oldest.key, oldest, { size: oldest.size });
      } else {
        this.all.delete(oldest.key);
        if (isNewcomer) this.turnAway(oldest.key);
      }
    }
  }

  private turnAway(key: string): void {
    // A made-up address may be long, and only so many bytes of them are worth remembering.
    this.turnedAway.set(key, true, { size: Math.max(100, key.length) });
    const most = 100 * Math.max(FEWEST_REMEMBERED, this.all.size);
    while (this.turnedAway.calculatedSize > most) this.turnedAway.pop();
  }
}
