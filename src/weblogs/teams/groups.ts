import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { isInGroups } from "../../accounts/sign-on/identity.js";
import type { User } from "../../accounts/user.js";
import { operator, requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import type { Parts } from "../../platform/parts.js";
import { KB, longText, validate } from "../../platform/validation.js";
import { IS_ARCHIVED, type Team, type TeamRole } from "./team.js";

// The groups of a sign-on provider lead into teams. An archived team keeps the members that it had.

const groupLists = z.object({ memberGroups: longText(16 * KB), leaderGroups: longText(16 * KB) });

/** Only a global admin, since it brings people in without asking them. */
export async function setTeamGroups(parts: Parts, actor: Actor, team: Team, input: unknown): Promise<void> {
  requireGlobalAdmin(actor);
  const lists = validate(groupLists, input);
  await inTransaction(parts, async (tx) => {
    await tx.db("teams").where({ id: team.id }).update(lists);
    await recordAudit(tx, actor, "teamChanged", { team: team.name });
  });
}

export async function teamsFor(parts: Parts, groups: string[]): Promise<(Team & { role: TeamRole })[]> {
  const mapped = await sql<Team>(
    parts.db,
    `select * from teams t where (member_groups <> '' or leader_groups <> '') and not ${IS_ARCHIVED} order by id`,
  );
  return mapped.flatMap((team): (Team & { role: TeamRole })[] => {
    if (isInGroups(groups, team.leaderGroups)) return [{ ...team, role: "leader" }];
    return isInGroups(groups, team.memberGroups) ? [{ ...team, role: "member" }] : [];
  });
}

/** What a group gave goes with the group. A place that was given by hand stays, unless a group makes more of it. */
export async function followGroups(
  tx: Parts,
  { user, groups }: { user: User; groups: string[] },
): Promise<void> {
  const { id: userId, username } = user;
  const wanted = await teamsFor(tx, groups);
  const left = await sql<{ name: string }>(
    tx.db,
    `delete from team_members m using teams t
     where t.id = m.team_id and user_id = $1 and is_by_group and not ${IS_ARCHIVED} and t.id <> all($2) returning t.name`,
    [userId, wanted.map(({ id }) => id)],
  );
  for (const { name } of left) await recordAudit(tx, operator, "teamMemberRemoved", { username, team: name });
  for (const { id, name, role } of wanted) {
    const changed = await sql(
      tx.db,
      `insert into team_members as old (team_id, user_id, role, is_by_group) values ($1, $2, $3, true)
       on conflict (team_id, user_id) do update set role = $3, is_by_group = true
         where old.role <> $3 and (old.is_by_group or $3 = 'leader') returning role`,
      [id, userId, role],
    );
    if (changed.length === 0) continue;
    await tx.db("teamInvitations").where({ teamId: id, userId }).delete();
    await recordAudit(tx, operator, "teamRoleChanged", { username, team: name, role });
  }
}
