import { z } from "zod";
import { lockUser, refuseIfLastAdmin } from "../../accounts/administer-users.js";
import { requirePassword } from "../../accounts/profile.js";
import type { UserActor } from "../../platform/actor.js";
import { announceChange } from "../../platform/cache/changes.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { flagSetting } from "../../platform/settings/setting.js";
import { flag, validate } from "../../platform/validation.js";
import { weblogsOf } from "../../weblogs/members/member.js";
import { refuseWithoutHeir, removeUser } from "../admin/delete-user.js";

export const mayDeleteAccount = flagSetting("users.mayDeleteAccount", "users", true);

/** The weblogs that have no other member go too. What the user wrote in others stays, under their name. */
export async function deleteOwnAccount(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  if (!parts.settings.get(mayDeleteAccount)) throw refuse("forbidden", "ownAccount.askAdmin");
  const { deleteWeblogs } = validate(z.object({ deleteWeblogs: flag.default(false) }), input);
  await requirePassword(parts, actor, input, "currentPassword");
  await inTransaction(parts, async (tx) => {
    const user = await lockUser(tx, actor.id);
    await refuseIfLastAdmin(tx, user);
    if (!deleteWeblogs && (await weblogsOf(tx, user.id)).some(({ isOnlyMember }) => isOnlyMember))
      throw invalidField("deleteWeblogs", "ownAccount.weblogsRemain");
    await removeUser(tx, actor, user, { deleteWeblogs }).catch(refuseWithoutHeir);
    await announceChange(tx, "all");
  });
}
