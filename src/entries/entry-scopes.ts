import { announceChange } from "../platform/cache/changes.js";
import { weblogScope, type Scope } from "../platform/cache/freshness.js";
import { DAY } from "../platform/clock.js";
import { sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";

/** Changes with any of a weblog's public entries. */
export const entriesScope = (weblog: { id: number }): Scope => `entries:${weblog.id}`;

/** Changes only with its older entries, so that a new post leaves what was made from past months alone. */
export const archiveScope = (weblog: { id: number }): Scope => `archive:${weblog.id}`;

/** `archiveScope` covers all before this moment. The second day allows for clocks that differ. */
export const endOfArchive = ({ clock }: Parts): Date => new Date(+clock.now() - 2 * DAY);

export const isArchived = (parts: Parts, moment: Date): boolean => moment < endOfArchive(parts);

/** A name shows in bylines, and in templates as that of a weblog's creator. */
export async function announceNewName(tx: Parts, user: { id: number }): Promise<void> {
  const weblogs = await sql<{ id: number }>(
    tx.db,
    "select weblog_id as id from entries where author_id = $1 union select id from weblogs where creator_id = $1",
    [user.id],
  );
  if (weblogs.length > 0) await announceChange(tx, "site", ...weblogs.map(weblogScope));
}
