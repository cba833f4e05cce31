import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import type { User } from "../../accounts/user.js";
import { requirePermission, roles, type Actor, type GivenRole } from "../../platform/actor.js";
import { onlyRow, sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { forbidden, found, invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { rowId, validate } from "../../platform/validation.js";
import { tellOfWeblogChange } from "../visibility.js";
import type { Weblog } from "../weblog.js";
import { findTeam, IS_ARCHIVED, isArchived, lockTeam, requireLeader, teamsOf, type Team } from "./team.js";

/** The teams that an actor may bring into a weblog: their own, or for a global admin any. */
export async function teamsAtHand(parts: Parts, actor: Actor): Promise<Team[]> {
  if (actor.isAdmin || actor.id === null)
    return sql(parts.db, `select * from teams t where not ${IS_ARCHIVED} order by lower(name)`);
  return (await teamsOf(parts, actor.id)).filter((team) => !isArchived(team));
}

/** The teams that may own a new weblog of this user, and whether it may also belong to none. */
export async function teamsForNewWeblog(
  parts: Parts,
  owner: User,
): Promise<{ teams: Team[]; mayHaveNone: boolean }> {
  const own = await teamsOf(parts, owner.id);
  const maker = owner.madeByTeamId === null ? undefined : await findTeam(parts, owner.madeByTeamId);
  // A weblog outside the team would be the easy way round its rules.
  const isBound =
    Boolean(maker?.rules.length) && !owner.isAdmin && own.every(({ role }) => role !== "leader");
  return { teams: own.filter((team) => !isArchived(team)), mayHaveNone: !isBound };
}

/** For `createWeblog`, in its transaction. */
export async function teamOfNewWeblog(
  tx: Parts,
  actor: Actor,
  owner: User,
  teamId: number | null,
): Promise<Team | undefined> {
  const { teams, mayHaveNone } = await teamsForNewWeblog(tx, owner);
  if (!teamId && (mayHaveNone || actor.isAdmin)) return undefined;
  const chosen = teamId ? teams.find(({ id }) => id === teamId) : teams[0];
  if (!chosen && actor.id !== owner.id && !actor.isAdmin) throw forbidden();
  if (!chosen)
    throw teamId ? invalidField("teamId", "invalid.choice") : refuse("forbidden", "teams.noneForWeblog");
  if (actor.id !== owner.id) await requireLeader(tx, actor, chosen);
  return lockTeam(tx, chosen);
}

/** Brings a locked weblog in line with the team that owns it, or with none frees it. */
export async function followTeam(
  tx: Parts,
  actor: Actor,
  before: Weblog,
  team: Team | undefined,
): Promise<Weblog> {
  const row = {
    teamId: team?.id ?? null,
    teamRules: team?.rules ?? [],
    visibility: team?.rules.includes("keepVisibility") ? team.visibility : before.visibility,
  };
  const weblog = onlyRow(await tx.db<Weblog>("weblogs").where({ id: before.id }).update(row).returning("*"));
  await tellOfWeblogChange(tx, actor, before, weblog);
  return weblog;
}

const lockWeblog = async (tx: Parts, { id }: Weblog): Promise<Weblog> =>
  found(await tx.db<Weblog>("weblogs").where({ id }).forNoKeyUpdate().first());

async function chosenTeam(parts: Parts, actor: Actor, input: unknown): Promise<Team> {
  const { teamId } = validate(z.object({ teamId: rowId }), input);
  const team = (await teamsAtHand(parts, actor)).find(({ id }) => id === teamId);
  if (!team) throw invalidField("teamId", "invalid.choice");
  return team;
}

/** A weblog's admin puts it under a team's leaders and rules. Only a leader can take it out again. */
export function handToTeam(parts: Parts, actor: Actor, weblog: Weblog, input: unknown): Promise<Team> {
  return inTransaction(parts, async (tx) => {
    requirePermission(actor, weblog, "admit");
    const team = await lockTeam(tx, await chosenTeam(tx, actor, input));
    const before = await lockWeblog(tx, weblog);
    if (before.teamId !== null) requirePermission(actor, before, "lead");
    await followTeam(tx, actor, before, team);
    await tx
      .db("teamRoles")
      .insert({ weblogId: weblog.id, teamId: team.id, role: "reader" })
      .onConflict()
      .ignore();
    await recordAudit(tx, actor, "weblogHandedToTeam", { handle: weblog.handle, team: team.name });
    return team;
  });
}

/** The weblog keeps its visibility and its members, the team's role included. */
export function releaseWeblog(parts: Parts, actor: Actor, weblog: Weblog): Promise<void> {
  return inTransaction(parts, async (tx) => {
    const before = await lockWeblog(tx, weblog);
    requirePermission(actor, before, "lead");
    await followTeam(tx, actor, before, undefined);
    await recordAudit(tx, actor, "weblogReleased", { handle: weblog.handle });
  });
}

export const listTeamRoles = (parts: Parts, weblog: Weblog): Promise<(Team & { role: GivenRole })[]> =>
  sql(
    parts.db,
    "select t.*, r.role from team_roles r join teams t on t.id = r.team_id where r.weblog_id = $1 order by lower(t.name)",
    [weblog.id],
  );

/** Gives everyone in a team a role in a weblog, changes that role, or with "remove" takes it away. */
export function setTeamRole(parts: Parts, actor: Actor, weblog: Weblog, input: unknown): Promise<void> {
  requirePermission(actor, weblog, "admit");
  const { teamId, role } = validate(z.object({ teamId: rowId, role: z.enum([...roles, "remove"]) }), input);
  return inTransaction(parts, async (tx) => {
    const present = (await listTeamRoles(tx, weblog)).find(({ id }) => id === teamId);
    const team = present ?? (await chosenTeam(tx, actor, input));
    const key = { weblogId: weblog.id, teamId };
    if (role === "remove") await tx.db("teamRoles").where(key).delete();
    else
      await tx
        .db("teamRoles")
        .insert({ ...key, role })
        .onConflict(["weblogId", "teamId"])
        .merge();
    const action = role === "remove" ? "teamRoleRemoved" : "teamRoleGiven";
    await recordAudit(tx, actor, action, { team: team.name, handle: weblog.handle, role });
  });
}
