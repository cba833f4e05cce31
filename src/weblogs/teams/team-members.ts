import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { namedPerson } from "../../accounts/find-people.js";
import { limits } from "../../accounts/limits.js";
import { findUserById, type User } from "../../accounts/user.js";
import type { Actor, UserActor } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import { queueLetter } from "../../platform/mail/letters.js";
import type { Parts } from "../../platform/parts.js";
import { countAttempt } from "../../platform/rate-limit.js";
import { line, validate } from "../../platform/validation.js";
import {
  listTeamPeople,
  lockTeam,
  refuseIfArchived,
  requireLeader,
  roleInTeam,
  teamRoles,
  type Team,
  type TeamRole,
} from "./team.js";

/** Puts a user in a team, or changes their role. The caller has made sure that they agree, or that the team made them. */
export async function addTeamMember(tx: Parts, team: Team, userId: number, role: TeamRole): Promise<void> {
  const key = { teamId: team.id, userId };
  await tx.db("teamInvitations").where(key).delete();
  await tx
    .db("teamMembers")
    .insert({ ...key, role })
    .onConflict(["teamId", "userId"])
    .merge();
}

/** Invites a user who has an account, and mails them if it can. Nothing if they are a member or invited already. */
export async function addTeamInvitation(
  tx: Parts,
  actor: Actor,
  team: Team,
  user: User,
  role: TeamRole,
): Promise<{ isMailed: boolean } | undefined> {
  if (await roleInTeam(tx, team, user.id)) return undefined;
  const row = {
    teamId: team.id,
    userId: user.id,
    role,
    inviterName: actor.fullName,
    createdAt: tx.clock.now(),
  };
  if ((await tx.db("teamInvitations").insert(row).onConflict().ignore().returning("userId")).length === 0)
    return undefined;
  await recordAudit(tx, actor, "teamInvited", { username: user.username, team: team.name });
  const url = tx.urls.absolute(tx.urls.path("/editor"));
  return {
    isMailed: await queueLetter(tx, user, "teamInvitation", {
      inviter: actor.fullName,
      team: team.name,
      url,
    }),
  };
}

const newMember = z.object({
  username: line(254)
    .min(1)
    .refine((name) => !name.includes("@"), { error: "members.notByAddress" }),
  role: z.enum(teamRoles).default("member"),
});

/** A leader invites someone by name. A global admin adds them at once, as does a leader an account that the team made. */
export async function inviteToTeam(
  parts: Parts,
  actor: Actor,
  team: Team,
  input: unknown,
): Promise<{ username: string; outcome: "added" | "mailed" | "invited" }> {
  await requireLeader(parts, actor, team);
  const { role, ...typed } = validate(newMember, input);
  await countAttempt(parts, limits.invitations.of(parts), actor.username);
  return inTransaction(parts, async (tx) => {
    refuseIfArchived(await lockTeam(tx, team));
    const user = await namedPerson(tx, "username", typed.username);
    const { username } = user;
    if (user.disabled || user.awaiting) throw invalidField("username", "members.unknownUser");
    if (await roleInTeam(tx, team, user.id))
      throw invalidField("username", "members.alreadyMember", { username });
    if (actor.isAdmin || user.madeByTeamId === team.id) {
      await addTeamMember(tx, team, user.id, role);
      await recordAudit(tx, actor, "teamRoleChanged", { username, team: team.name, role });
      return { username, outcome: "added" };
    }
    const invited = await addTeamInvitation(tx, actor, team, user, role);
    if (!invited) throw invalidField("username", "members.alreadyInvited", { username });
    return { username, outcome: invited.isMailed ? "mailed" : "invited" };
  });
}

async function takeInvitation(tx: Parts, teamId: number, userId: number): Promise<TeamRole> {
  const [invitation] = await tx
    .db("teamInvitations")
    .where({ teamId, userId })
    .delete<{ role: TeamRole }[]>("role");
  if (!invitation) throw refuse("conflict", "members.invitationGone");
  return invitation.role;
}

export async function withdrawTeamInvitation(
  parts: Parts,
  actor: Actor,
  team: Team,
  userId: number,
): Promise<void> {
  await requireLeader(parts, actor, team);
  await takeInvitation(parts, team.id, userId);
}

export function answerTeamInvitation(
  parts: Parts,
  actor: UserActor,
  teamId: number,
  accepts: boolean,
): Promise<Team> {
  return inTransaction(parts, async (tx) => {
    const role = await takeInvitation(tx, teamId, actor.id);
    const team = await lockTeam(tx, { id: teamId });
    if (!accepts) return team;
    refuseIfArchived(team);
    await addTeamMember(tx, team, actor.id, role);
    await recordAudit(tx, actor, "teamJoined", { team: team.name });
    return team;
  });
}

/** Runs a change to a team's members. Such changes take turns, and none may take away its last leader. */
function changingTeamMembers(parts: Parts, team: Team, change: (tx: Parts) => Promise<void>): Promise<void> {
  return inTransaction(parts, async (tx) => {
    await lockTeam(tx, team);
    const hasLeader = async (): Promise<boolean> =>
      (await listTeamPeople(tx, team)).some(({ role, isActive }) => role === "leader" && isActive);
    const hadLeader = await hasLeader();
    await change(tx);
    if (hadLeader && !(await hasLeader())) throw refuse("conflict", "teams.lastLeader", { name: team.name });
  });
}

/** `input` holds `role-USERID` for any of the members: a role, or "remove". Whoever is removed keeps their own weblog. */
export async function changeTeamRoles(parts: Parts, actor: Actor, team: Team, input: unknown): Promise<void> {
  await requireLeader(parts, actor, team);
  await changingTeamMembers(parts, team, async (tx) => {
    const members = await listTeamPeople(tx, team);
    const wish = z.enum([...teamRoles, "remove"]).optional();
    const wishes = validate(
      z.object(Object.fromEntries(members.map(({ id }) => [`role-${id}`, wish]))),
      input,
    );
    for (const { id, username, role: present } of members) {
      const role = wishes[`role-${id}`];
      if (!role || role === present) continue;
      if (id === actor.id && !actor.isAdmin) throw refuse("conflict", "members.notYourself");
      const row = tx.db("teamMembers").where({ teamId: team.id, userId: id });
      await (role === "remove" ? row.delete() : row.update({ role }));
      const action = role === "remove" ? "teamMemberRemoved" : "teamRoleChanged";
      await recordAudit(tx, actor, action, { username, team: team.name, role });
    }
  });
}

/** An account that the team made stays in it until a leader removes it. */
export async function mayLeave(parts: Parts, actor: UserActor, team: Team): Promise<boolean> {
  const role = await roleInTeam(parts, team, actor.id);
  // The next login would bring them back.
  if (
    await parts.db("teamMembers").where({ teamId: team.id, userId: actor.id, isByGroup: true }).first("role")
  )
    return false;
  return (
    role === "leader" ||
    (role === "member" && found(await findUserById(parts, actor.id)).madeByTeamId !== team.id)
  );
}

export async function leaveTeam(parts: Parts, actor: UserActor, team: Team): Promise<void> {
  await changingTeamMembers(parts, team, async (tx) => {
    if (!(await mayLeave(tx, actor, team))) throw refuse("forbidden", "teams.cannotLeave");
    await tx.db("teamMembers").where({ teamId: team.id, userId: actor.id }).delete();
    await recordAudit(tx, actor, "teamMemberRemoved", { username: actor.username, team: team.name });
  });
}

/**
 * The members whose passwords its leaders may reset: the team made their accounts, and whoever logs in as one of
 * them gets nothing that a leader does not have already.
 */
export async function accountsInTeamsCare(parts: Parts, team: Team): Promise<Set<number>> {
  const rows = await sql<{ id: number }>(
    parts.db,
    `select u.id from users u join team_members m on m.user_id = u.id and m.team_id = $1
     where u.made_by_team_id = $1 and m.role = 'member' and not u.is_admin and u.vouched_at is null
       and not exists (select from team_members where user_id = u.id and team_id <> $1)
       and not exists (select from team_invitations where user_id = u.id)
       and not exists (
         select from (select weblog_id from members where user_id = u.id
           union all select weblog_id from invitations where user_id = u.id) r
         join weblogs w on w.id = r.weblog_id where w.team_id is distinct from $1)`,
    [team.id],
  );
  return new Set(rows.map(({ id }) => id));
}
