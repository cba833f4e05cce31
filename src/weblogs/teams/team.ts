import { IS_ACTIVE, type User } from "../../accounts/user.js";
import type { Actor, TeamRule } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { forbidden, found, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { storable } from "../../platform/validation.js";
import type { Visibility } from "../weblog.js";

export interface Team {
  id: number;
  name: string;
  /** What its new weblogs get, and with the rule `keepVisibility` what all of them have. */
  visibility: Visibility;
  rules: TeamRule[];
  /** The sign-on provider's groups that lead into it, one a line. */
  memberGroups: string;
  leaderGroups: string;
  createdAt: Date;
}

/** The rules that a leader ticks. Archiving is an act of its own. */
export const chosenRules = ["approveEntries", "approveComments", "keepVisibility"] as const;

export const teamRoles = ["member", "leader"] as const;
export type TeamRole = (typeof teamRoles)[number];

export interface TeamMember extends Pick<User, "id" | "username" | "fullName" | "madeByTeamId"> {
  role: TeamRole;
  /** Whether the user can log in. */
  isActive: boolean;
}

export const isArchived = (team: Team): boolean => team.rules.includes("archived");

/** For teams as `t`. */
export const IS_ARCHIVED = "t.rules @> '{archived}'";

export const findTeam = (parts: Parts, id: number): Promise<Team | undefined> =>
  parts.db<Team>("teams").where({ id }).first();

/** In any letter case. An archived team is not found, since a later one may have its name. */
export const findTeamByName = async (parts: Parts, name: string): Promise<Team | undefined> => {
  const text = `select * from teams t where lower(name) = lower($1) and not ${IS_ARCHIVED}`;
  return (await sql<Team>(parts.db, text, [storable(name).trim()]))[0];
};

/** The teams that a user belongs to, the archived ones last. */
export const teamsOf = (parts: Parts, userId: number): Promise<(Team & { role: TeamRole })[]> =>
  sql(
    parts.db,
    `select t.*, m.role from team_members m join teams t on t.id = m.team_id
     where m.user_id = $1 order by ${IS_ARCHIVED}, lower(t.name), t.id`,
    [userId],
  );

export const listTeamPeople = (
  parts: Parts,
  team: Team,
  table: "team_members" | "team_invitations" = "team_members",
): Promise<TeamMember[]> =>
  sql(
    parts.db,
    `select u.id, u.username, u.full_name, u.made_by_team_id, m.role, ${IS_ACTIVE} as is_active
     from ${table} m join users u on u.id = m.user_id where m.team_id = $1 order by m.role, lower(u.full_name), u.id`,
    [team.id],
  );

export async function roleInTeam(
  parts: Parts,
  team: Team,
  userId: number | null,
): Promise<TeamRole | undefined> {
  const text = "select role from team_members where team_id = $1 and user_id = $2";
  return (await sql<{ role: TeamRole }>(parts.db, text, [team.id, userId]))[0]?.role;
}

/** A global admin may do all that a leader may. */
export async function requireLeader(parts: Parts, actor: Actor, team: Team): Promise<void> {
  if (!actor.isAdmin && (await roleInTeam(parts, team, actor.id)) !== "leader") throw forbidden();
}

/** The team as it is now, held until the transaction ends, so that its rules and members change one at a time. */
export const lockTeam = async (tx: Parts, { id }: { id: number }): Promise<Team> =>
  found(await tx.db<Team>("teams").where({ id }).forNoKeyUpdate().first());

export function refuseIfArchived(team: Team): void {
  if (isArchived(team)) throw refuse("conflict", "teams.withheld.archived");
}
