import { activeAdmins, IS_ACTIVE, type User } from "../accounts/user.js";
import { rolesThatMay, weblogIdsWhere, type Permission, type Rights, type Role } from "../platform/actor.js";
import { prepared, sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";

/** A global admin who stands in for a weblog's members has no role. */
export type Responsible = User & { role: Role | null };

/**
 * Who must be told of something that waits in a weblog: its members who have the permission and can log in or, if
 * there is none, the site's admins. Leave out whoever caused it afterwards, so that the site's admins are not
 * troubled with what that member can do.
 */
export async function whoMustAct(
  parts: Parts,
  weblog: { id: number },
  permission: Permission,
): Promise<Responsible[]> {
  const members = await prepared<Responsible>(
    parts.db,
    `select u.*, m.role from members m join users u on u.id = m.user_id
     where m.weblog_id = $1 and m.role = any($2) and ${IS_ACTIVE} order by u.id`,
    [weblog.id, rolesThatMay(permission)],
  );
  return members.length > 0 ? members : (await activeAdmins(parts)).map((each) => ({ ...each, role: null }));
}

/** The same rule from the other side, for the Main Menu: the ids of the weblogs in which this user must act. */
export async function whereMustAct(parts: Parts, who: Rights, permission: Permission): Promise<number[]> {
  const own = weblogIdsWhere(who, permission);
  if (!who.isAdmin) return own;
  const unattended = await sql<{ id: number }>(
    parts.db,
    `select id from weblogs w where not exists (
       select from members m join users u on u.id = m.user_id
       where m.weblog_id = w.id and m.role = any($1) and ${IS_ACTIVE})`,
    [rolesThatMay(permission)],
  );
  return [...own, ...unattended.map(({ id }) => id)];
}
