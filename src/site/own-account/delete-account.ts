import { z } from "zod";
import { lockUser, refuseIfLastAdmin } from "../../accounts/administer-users.js";
import { requirePassword } from "../../accounts/profile.js";
import { findUserById } from "../../accounts/user.js";
import type { UserActor } from "../../platform/actor.js";
import { announceChange } from "../../platform/cache/changes.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { flagSetting } from "../../platform/settings/setting.js";
import { flag, validate } from "../../platform/validation.js";
import { weblogsOf } from "../../weblogs/members/member.js";
import { leaveTeam, mayLeave } from "../../weblogs/teams/team-members.js";
import { teamsForNewWeblog } from "../../weblogs/teams/team-weblogs.js";
import { isArchived, teamsOf } from "../../weblogs/teams/team.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { refuseWithoutHeir, removeUser } from "../admin/delete-user.js";

export const mayDeleteAccount = flagSetting("users.mayDeleteAccount", "users", true);

/** A team with rules keeps its members from leaving, and so from deleting their accounts. */
export async function mayDeleteOwnAccount(parts: Parts, actor: UserActor): Promise<boolean> {
  if (!parts.settings.get(mayDeleteAccount)) return false;
  return (await teamsForNewWeblog(parts, found(await findUserById(parts, actor.id)))).mayHaveNone;
}

/** The weblogs that go with the account. One that a team owns stays with the team. */
export const weblogsOfNobodyElse = async (parts: Parts, actor: UserActor): Promise<Weblog[]> =>
  (await weblogsOf(parts, actor.id)).filter(({ isOnlyMember, teamId }) => isOnlyMember && teamId === null);

/** What the user wrote in weblogs that stay remains there, under their name. */
export async function deleteOwnAccount(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  if (!(await mayDeleteOwnAccount(parts, actor))) throw refuse("forbidden", "ownAccount.askAdmin");
  const { deleteWeblogs } = validate(z.object({ deleteWeblogs: flag.default(false) }), input);
  await requirePassword(parts, actor, input, "currentPassword");
  await inTransaction(parts, async (tx) => {
    const user = await lockUser(tx, actor.id);
    await refuseIfLastAdmin(tx, user);
    if (!deleteWeblogs && (await weblogsOfNobodyElse(tx, actor)).length > 0)
      throw invalidField("deleteWeblogs", "ownAccount.weblogsRemain");
    // This refuses a team's last leader.
    for (const team of await teamsOf(tx, user.id))
      if (team.role === "leader" && !isArchived(team) && (await mayLeave(tx, actor, team)))
        await leaveTeam(tx, actor, team);
    // An admin who leaves takes no more along than anyone else.
    await removeUser(tx, { ...actor, isAdmin: false }, user, { deleteWeblogs }).catch(refuseWithoutHeir);
    await announceChange(tx, "all");
  });
}
