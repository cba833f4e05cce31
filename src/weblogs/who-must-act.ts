import { activeAdmins, IS_ACTIVE, type User } from "../accounts/user.js";
import {
  mayAsMember,
  roleMay,
  rolesThatMay,
  weblogIdsWhere,
  withholds,
  type Governed,
  type Permission,
  type Rights,
  type Role,
} from "../platform/actor.js";
import { prepared, sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { chosenRules } from "./teams/team.js";

/** A global admin who stands in for a weblog's members has no role. */
export type Responsible = User & { role: Role | null };

/**
 * Who must be told of something that waits in a weblog: its members who have the permission and can log in or, if
 * there is none, the site's admins. Leave out whoever caused it afterwards, so that the site's admins are not
 * troubled with what that member can do.
 */
export async function whoMustAct(
  parts: Parts,
  weblog: Governed,
  permission: Permission,
): Promise<Responsible[]> {
  const members = await prepared<Responsible>(
    parts.db,
    `select distinct on (u.id) u.*, r.role from weblog_roles r join users u on u.id = r.user_id
     where r.weblog_id = $1 and r.role = any($2) and ${IS_ACTIVE} order by u.id, array_position($2, r.role) desc`,
    [weblog.id, rolesThatMay(permission).filter((role) => roleMay(role, permission, weblog.teamRules))],
  );
  return members.length > 0 ? members : (await activeAdmins(parts)).map((each) => ({ ...each, role: null }));
}

/** The same rule from the other side, for the Main Menu: the ids of the weblogs in which this user must act. */
export async function whereMustAct(parts: Parts, who: Rights, permission: Permission): Promise<number[]> {
  const own = await sql<Governed>(parts.db, "select id, team_rules from weblogs where id = any($1)", [
    weblogIdsWhere(who, permission),
  ]);
  const ids = own.filter((weblog) => mayAsMember(who, weblog, permission)).map(({ id }) => id);
  if (!who.isAdmin) return ids;
  const forLeadersAlone = chosenRules.filter((rule) => withholds(rule, "admin", permission));
  const unattended = await sql<{ id: number }>(
    parts.db,
    `select id from weblogs w where not team_rules @> '{archived}' and not exists (
       select from weblog_roles r join users u on u.id = r.user_id
       where r.weblog_id = w.id and r.role = any($1) and (r.role = 'leader' or not w.team_rules && $2) and ${IS_ACTIVE})`,
    [rolesThatMay(permission), forLeadersAlone],
  );
  return [...ids, ...unattended.map(({ id }) => id)];
}
