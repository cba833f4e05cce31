import { z } from "zod";
import { lockUser, refuseIfLastAdmin } from "../../accounts/administer-users.js";
import { recordAudit } from "../../accounts/audit.js";
import { namedPerson } from "../../accounts/find-people.js";
import { endAllSessions } from "../../accounts/user-sessions.js";
import type { User } from "../../accounts/user.js";
import { requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { announceChange } from "../../platform/cache/changes.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { invalidField, Refusal, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { flag, line, validate } from "../../platform/validation.js";
import { deleteWeblog } from "../../weblogs/delete-weblog.js";
import { weblogsOf } from "../../weblogs/members/member.js";
import { addMember, changingMembers } from "../../weblogs/members/membership.js";

const wishes = z.object({
  /** The user's name once more. */
  username: line(100),
  /** Who gets their entries, and the weblogs that would have no admin. */
  heir: line(254).default(""),
  /** Whether to delete the weblogs that have no other member. */
  deleteWeblogs: flag.default(false),
});

/** Without an heir, the user's entries stay under the user's name. */
export async function deleteUser(parts: Parts, actor: Actor, id: number, input: unknown): Promise<User> {
  requireGlobalAdmin(actor);
  const wish = validate(wishes, input);
  return inTransaction(parts, async (tx) => {
    const user = await lockUser(tx, id);
    const { username } = user;
    await refuseIfLastAdmin(tx, user);
    if (id === actor.id) throw refuse("conflict", "admin.deleteUser.notYourself");
    if (wish.username.toLowerCase() !== username.toLowerCase())
      throw invalidField("username", "admin.deleteUser.wrongName", { username });
    const heir = wish.heir ? await findHeir(tx, user, wish.heir) : undefined;
    await removeUser(tx, actor, user, { heir, deleteWeblogs: wish.deleteWeblogs });
    await announceChange(tx, "all");
    return user;
  });
}

/** For a user from `lockUser`, once it is settled that they may go. The caller announces the change. */
export async function removeUser(
  tx: Parts,
  actor: Actor,
  user: User,
  { heir, deleteWeblogs }: { heir?: User | undefined; deleteWeblogs: boolean },
): Promise<void> {
  const { id, username } = user;
  await leaveWeblogs(tx, actor, user, heir, deleteWeblogs);
  await tx
    .db("entries")
    .where({ authorId: id })
    .update({ authorId: heir?.id ?? null, byline: (heir ?? user).fullName });
  await tx
    .db("weblogs")
    .where({ creatorId: id })
    .update({ creatorId: heir?.id ?? null });
  await endAllSessions(tx, id);
  await tx.db("users").where({ id }).delete();
  if (heir) await recordAudit(tx, actor, "userDeletedWithHeir", { username, heir: heir.username });
  else await recordAudit(tx, actor, "userDeleted", { username });
}

/** Where no heir can be named, a weblog that needs one is a reason to refuse, and no fault of a field. */
export function refuseWithoutHeir(error: unknown): never {
  const name = error instanceof Refusal && error.fields.heir?.values?.name;
  throw name ? refuse("conflict", "members.lastAdmin", { name }) : error;
}

async function findHeir(tx: Parts, user: User, name: string): Promise<User> {
  const heir = await namedPerson(tx, "heir", name);
  if (heir.id === user.id || heir.disabled || heir.awaiting)
    throw invalidField("heir", "admin.deleteUser.unfitHeir");
  return heir;
}

async function leaveWeblogs(
  tx: Parts,
  actor: Actor,
  user: User,
  heir: User | undefined,
  mayDelete: boolean,
): Promise<void> {
  for (const weblog of await weblogsOf(tx, user.id)) {
    const isDeletable = mayDelete && (weblog.teamId === null || actor.isAdmin);
    if (weblog.teamId !== null && !heir && !(isDeletable && weblog.isOnlyMember)) {
      // It needs no admin, as the team's leaders look after it.
      await tx.db("members").where({ weblogId: weblog.id, userId: user.id }).delete();
      continue;
    }
    const isDoomed = await changingMembers(tx, weblog, async (_tx, members) => {
      const others = members.filter(({ id }) => id !== user.id);
      if (isDeletable && others.length === 0) return true;
      if (weblog.role === "admin" && !others.some(({ role, isActive }) => role === "admin" && isActive)) {
        if (!heir) throw invalidField("heir", "admin.deleteUser.needsHeir", { name: weblog.name });
        await addMember(tx, actor, weblog, heir.id, { role: "admin" });
      }
      await tx.db("members").where({ weblogId: weblog.id, userId: user.id }).delete();
      return false;
    });
    if (isDoomed) await deleteWeblog(tx, actor, weblog, { handle: weblog.handle });
  }
}
