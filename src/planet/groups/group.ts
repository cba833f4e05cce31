import { sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";

export interface Group {
  id: number;
  /** Its name in addresses. */
  handle: string;
  title: string;
  description: string;
}

/** `Open Source` becomes `open-source`. Letters of any script stay. */
export const handleFrom = (name: string): string =>
  (
    name
      .normalize()
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}_+#.]+/gu) ?? []
  ).join("-");

export const listGroups = (parts: Parts): Promise<(Group & { members: number })[]> =>
  sql(
    parts.db,
    `select g.*, (select count(*) from planet_group_members where group_id = g.id) as members
     from planet_groups g order by lower(title), id`,
  );

export const findGroup = (parts: Parts, where: Partial<Group>): Promise<Group | undefined> =>
  parts.db("planetGroups").where(where).first();

/** Puts each of the subscriptions into each of the groups. Ids that no row has are passed over. */
export async function addMembers(tx: Parts, groupIds: number[], subscriptionIds: number[]): Promise<void> {
  await sql(
    tx.db,
    `insert into planet_group_members (group_id, subscription_id)
     select g.id, s.id from planet_groups g, planet_subscriptions s where g.id = any($1) and s.id = any($2)
     on conflict do nothing`,
    [groupIds, subscriptionIds],
  );
}
