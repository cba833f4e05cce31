import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { namedPerson } from "../../accounts/find-people.js";
import type { Actor } from "../../platform/actor.js";
import { brokenConstraint, onlyRow } from "../../platform/database/sql.js";
import { liftTimeLimits } from "../../platform/database/time-limits.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { forbidden, invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { choiceSetting } from "../../platform/settings/setting.js";
import { line, listOf, validate } from "../../platform/validation.js";
import { requireOffered } from "../visibility.js";
import { visibilities, type Weblog } from "../weblog.js";
import { followTeam } from "./team-weblogs.js";
import { chosenRules, lockTeam, refuseIfArchived, requireLeader, teamsOf, type Team } from "./team.js";

/** A team's leaders make accounts, so a site does not let everyone begin one. */
export const teamMakers = choiceSetting("teams.whoMayCreate", "privacy", "leaders", [
  "admins",
  "leaders",
  "everyone",
]);

const teamFields = z.object({
  name: line(100).min(1),
  visibility: z.enum(visibilities),
  rules: listOf(z.enum(chosenRules)),
});

const newTeam = teamFields
  .partial({ visibility: true, rules: true })
  .extend({ leader: line(254).default("") });

export async function mayCreateTeam(parts: Parts, actor: Actor): Promise<boolean> {
  const who = parts.settings.get(teamMakers);
  if (actor.isAdmin || actor.id === null || who === "admins") return actor.isAdmin;
  // Else a pupil could get round the rules of their class with a team of their own.
  const isMadeByTeam = await parts
    .db("users")
    .where({ id: actor.id })
    .whereNotNull("madeByTeamId")
    .first("id");
  if (who === "everyone" && !isMadeByTeam) return true;
  return (await teamsOf(parts, actor.id)).some(({ role }) => role === "leader");
}

/** Its first leader is whoever creates it, unless a global admin names another. The operator's may have none. */
export async function createTeam(parts: Parts, actor: Actor, input: unknown): Promise<Team> {
  if (!(await mayCreateTeam(parts, actor))) throw forbidden();
  const { name, visibility = "members", rules = [], leader } = validate(newTeam, input);
  requireOffered(parts, actor, visibility, "members");
  const leaderId = leader && actor.isAdmin ? (await namedPerson(parts, "leader", leader)).id : actor.id;
  return inTransaction(parts, async (tx) => {
    const row = { name, visibility, rules, createdAt: tx.clock.now() };
    const team = onlyRow(await tx.db<Team>("teams").insert(row).returning("*").catch(refuseIfTaken));
    if (leaderId) await tx.db("teamMembers").insert({ teamId: team.id, userId: leaderId, role: "leader" });
    await recordAudit(tx, actor, "teamCreated", { team: name });
    return team;
  });
}

/** Changes what `input` names. Gives how many of the team's weblogs got another visibility. */
export function updateTeam(parts: Parts, actor: Actor, team: Team, input: unknown): Promise<number> {
  const fields = validate(teamFields.partial(), input);
  return changeTeam(parts, actor, team, "teamChanged", (present) => {
    refuseIfArchived(present);
    if (fields.visibility) requireOffered(parts, actor, fields.visibility, present.visibility);
    return fields;
  });
}

/** An archived team's weblogs can be read and exported, and nothing else. */
export async function archiveTeam(parts: Parts, actor: Actor, team: Team, archived: boolean): Promise<void> {
  await changeTeam(parts, actor, team, archived ? "teamArchived" : "teamReopened", ({ rules }) => ({
    rules: [...(archived ? (["archived"] as const) : []), ...rules.filter((rule) => rule !== "archived")],
  }));
}

function changeTeam(
  parts: Parts,
  actor: Actor,
  { id }: Team,
  action: string,
  changes: (present: Team) => Partial<Team> | z.output<ReturnType<typeof teamFields.partial>>,
): Promise<number> {
  return inTransaction(parts, async (tx) => {
    const present = await lockTeam(tx, { id });
    await requireLeader(tx, actor, present);
    await liftTimeLimits(tx.db);
    const row = { name: present.name, ...changes(present) };
    const team = onlyRow(
      await tx.db<Team>("teams").where({ id }).update(row).returning("*").catch(refuseIfTaken),
    );
    await recordAudit(tx, actor, action, { team: team.name });
    let changed = 0;
    for (const weblog of await tx.db<Weblog>("weblogs").where({ teamId: id }).orderBy("id").forNoKeyUpdate())
      if ((await followTeam(tx, actor, weblog, team)).visibility !== weblog.visibility) changed++;
    return changed;
  });
}

/** Only a team that owns no weblog can go, so that no weblog is freed of its rules by the way. */
export function deleteTeam(parts: Parts, actor: Actor, team: Team): Promise<void> {
  return inTransaction(parts, async (tx) => {
    await requireLeader(tx, actor, await lockTeam(tx, team));
    if (await tx.db("weblogs").where({ teamId: team.id }).first("id"))
      throw refuse("conflict", "teams.ownsWeblogs");
    await tx.db("teams").where({ id: team.id }).delete();
    await recordAudit(tx, actor, "teamDeleted", { team: team.name });
  });
}

function refuseIfTaken(error: unknown): never {
  throw brokenConstraint(error) === "teams_name_taken" ? invalidField("name", "teams.nameTaken") : error;
}
