/** What a cached thing was made from. `all` reaches everything. */
export type Scope = "all" | "site" | `${string}:${string | number}`;

export const weblogScope = (weblog: { id: number }): Scope => `weblog:${weblog.id}`;

/** For an entry's comments, which change far more often than the rest of its weblog. */
export const entryScope = (entry: { id: number }): Scope => `entry:${entry.id}`;

/** The changes, and the moment, that outdate something. */
export interface Dependencies {
  readonly scopes: Iterable<Scope>;
  readonly expiresAt: number;
}

/** Gathers them while something is being made. */
export class Freshness implements Dependencies {
  readonly scopes = new Set<Scope>();
  expiresAt = Infinity;
  /** Set once the thing names its reader. It is then neither kept nor shared. */
  isForOnePerson = false;

  /** `since` is the count of changes before anything was read. Without it, as in a preview, no part is kept or used. */
  constructor(readonly since?: number) {}

  dependsOn(scope: Scope): void {
    this.scopes.add(scope);
  }

  expiresBy(moment: Date | number | null | undefined): void {
    if (moment) this.expiresAt = Math.min(this.expiresAt, Number(moment));
  }

  include(other: Dependencies): void {
    for (const scope of other.scopes) this.scopes.add(scope);
    if (other.expiresAt < this.expiresAt) this.expiresAt = other.expiresAt;
  }
}
