import { hasName, namePatterns } from "../../accounts/find-people.js";
import { IS_ACTIVE, type User } from "../../accounts/user.js";
import { rolesThatMay, type Role, type UserActor } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import { IS_IN_USE } from "../readers.js";
import type { Weblog } from "../weblog.js";

export interface Member extends Pick<User, "id" | "username" | "fullName"> {
  role: Role;
  /** Whether the user can log in. */
  isActive: boolean;
}

export interface Invitation {
  weblogId: number;
  userId: number;
  role: Role;
  inviterName: string;
  createdAt: Date;
}

const listPeople = (parts: Parts, table: "members" | "invitations", weblogId: number): Promise<Member[]> =>
  sql(
    parts.db,
    `select u.id, u.username, u.full_name, m.role, ${IS_ACTIVE} as is_active
     from ${table} m join users u on u.id = m.user_id where m.weblog_id = $1 order by lower(u.username)`,
    [weblogId],
  );

export const listMembers = (parts: Parts, weblog: { id: number }): Promise<Member[]> =>
  listPeople(parts, "members", weblog.id);

export const listInvited = (parts: Parts, weblog: Weblog): Promise<Member[]> =>
  listPeople(parts, "invitations", weblog.id);

/** The weblogs that a user belongs to, by name. */
export const weblogsOf = (
  parts: Parts,
  userId: number,
): Promise<(Weblog & { role: Role; isOnlyMember: boolean })[]> =>
  sql(
    parts.db,
    `select w.*, m.role, not exists (select from members where weblog_id = w.id and user_id <> $1) as is_only_member
     from members m join weblogs w on w.id = m.weblog_id
     where m.user_id = $1 order by lower(w.name), w.id`,
    [userId],
  );

/** Those that the user belongs to in person, and those in which a team's role lets them write. */
export async function weblogsOnMenu(
  parts: Parts,
  actor: UserActor,
): Promise<(Weblog & { role: Role | undefined; mayResign: boolean })[]> {
  const weblogs = await sql<Weblog & { mayResign: boolean }>(
    parts.db,
    `select w.*, exists (select from members where weblog_id = w.id and user_id = $1)
       and exists (select from members where weblog_id = w.id and user_id <> $1) as may_resign
     from weblogs w where id in (
       select weblog_id from members where user_id = $1 union
       select weblog_id from team_roles r join team_members using (team_id) where user_id = $1 and r.role = any($2))
     order by team_rules @> '{archived}', lower(name), id`,
    [actor.id, rolesThatMay("write")],
  );
  return weblogs.map((weblog) => ({ ...weblog, role: actor.roles.get(weblog.id) }));
}

export const invitationsOf = (
  parts: Parts,
  userId: number,
): Promise<(Invitation & Pick<Weblog, "handle" | "name">)[]> =>
  sql(
    parts.db,
    `select i.*, w.handle, w.name from invitations i join weblogs w on w.id = i.weblog_id
     where i.user_id = $1 and ${IS_IN_USE} order by i.created_at, w.id`,
    [userId],
  );

/** For the type-ahead. Any blogger may ask, so addresses are neither shown nor searched. */
export async function suggestMembers(
  parts: Parts,
  weblog: Weblog,
  typed = "",
): Promise<{ value: string; label: string }[]> {
  if (!typed.trim()) return [];
  return sql(
    parts.db,
    `select username as value, full_name as label from users u
     where ${hasName("$2")} and ${IS_ACTIVE}
       and not exists (select from members where weblog_id = $1 and user_id = u.id)
       and not exists (select from invitations where weblog_id = $1 and user_id = u.id)
     order by lower(username) limit 10`,
    [weblog.id, namePatterns(typed)],
  );
}
