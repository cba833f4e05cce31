import { z } from "zod";
import { resetWithCode, type Slip } from "../../../accounts/first-login.js";
import { codeSheet } from "../../../accounts/code-sheet.js";
import type { User } from "../../../accounts/user.js";
import type { Actor } from "../../../platform/actor.js";
import { inTransaction } from "../../../platform/database/transaction.js";
import { refuse } from "../../../platform/errors.js";
import { route } from "../../../platform/http/editor-routes.js";
import type { Parts } from "../../../platform/parts.js";
import { idFrom, listOf, rowId, validate } from "../../../platform/validation.js";
import { teamLeader, teamPath, teamUrl, teamView } from "../team-gate.js";
import { accountsInTeamsCare } from "../team-members.js";
import { lockTeam, requireLeader, type Team } from "../team.js";

const byName = "lower(full_name), id";

/** A leader ends the passwords of accounts that are in the team's care, and gets a code for each. */
export function resetTeamPasswords(parts: Parts, actor: Actor, team: Team, input: unknown): Promise<Slip[]> {
  const { ids } = validate(z.object({ ids: listOf(rowId).default([]) }), input);
  if (ids.length === 0) throw refuse("invalid", "admin.many.none");
  return inTransaction(parts, async (tx) => {
    await requireLeader(tx, actor, await lockTeam(tx, team));
    // This lock also keeps them from being given a role meanwhile.
    const users = await tx
      .db<User>("users")
      .where({ madeByTeamId: team.id })
      .whereIn("id", ids)
      .orderByRaw(byName)
      .forUpdate();
    const inCare = await accountsInTeamsCare(tx, team);
    if (ids.some((id) => !inCare.has(id))) throw refuse("forbidden", "roster.passwords.notInCare");
    const slips = [];
    for (const { id } of users) slips.push({ ...(await resetWithCode(tx, actor, id)), team: team.name });
    return slips;
  });
}

export const passwordsRoute = route(teamPath("members/passwords"), teamLeader, {
  async show(visit) {
    const { parts, team, query } = visit;
    const ids = [...(await accountsInTeamsCare(parts, team))].filter(
      (id) => !query.user || id === idFrom(query.user),
    );
    const users = await parts.db<User>("users").whereIn("id", ids).orderByRaw(byName);
    const people = users.map(({ id, username, fullName, passwordHash }) => ({
      id,
      username,
      fullName,
      hasPassword: passwordHash !== null,
    }));
    return teamView(visit, "teams/roster/passwords", { people });
  },
  async submit(visit) {
    const { parts, actor, team, body } = visit;
    return codeSheet(
      visit,
      await resetTeamPasswords(parts, actor, team, body),
      teamUrl(parts, team, "members"),
    );
  },
});
