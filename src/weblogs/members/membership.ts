import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { findUserById } from "../../accounts/user.js";
import {
  requireGlobalAdmin,
  requirePermission,
  roles,
  type Actor,
  type UserActor,
} from "../../platform/actor.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { validate } from "../../platform/validation.js";
import type { Weblog } from "../weblog.js";
import { listMembers, type Member } from "./member.js";

export const role = z.enum(roles);
const roleOrRemoval = z.enum([...roles, "remove"]);

/** Runs a change to a weblog's members. Such changes take turns, and none may take away its last admin. */
export function changingMembers<T>(
  parts: Parts,
  weblog: Pick<Weblog, "id" | "name">,
  change: (tx: Parts, members: Member[]) => Promise<T>,
): Promise<T> {
  return inTransaction(parts, async (tx) => {
    found(await tx.db("weblogs").where({ id: weblog.id }).forNoKeyUpdate().first("id"));
    const before = await listMembers(tx, weblog);
    const result = await change(tx, before);
    const admins = (await listMembers(tx, weblog)).filter((each) => each.role === "admin");
    const lostOne = before.some((each) => each.role === "admin" && !admins.some(({ id }) => id === each.id));
    if (lostOne && !admins.some((each) => each.isActive))
      throw refuse("conflict", "members.lastAdmin", { name: weblog.name });
    return result;
  });
}

/** The operator or a global admin gives a user a role, with no invitation. */
export async function addMember(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  userId: number,
  input: unknown,
): Promise<void> {
  requireGlobalAdmin(actor);
  const fields = validate(z.object({ role }), input);
  await changingMembers(parts, weblog, async (tx) => {
    const { username } = found(await findUserById(tx, userId));
    const key = { weblogId: weblog.id, userId };
    await tx.db("invitations").where(key).delete();
    await tx
      .db("members")
      .insert({ ...key, ...fields })
      .onConflict(["weblogId", "userId"])
      .merge();
    await recordAudit(tx, actor, "memberAdded", { username, handle: weblog.handle, ...fields });
  });
}

/** `input` holds `role-USERID` for any of the members: a role, or "remove". */
export async function changeRoles(parts: Parts, actor: Actor, weblog: Weblog, input: unknown): Promise<void> {
  requirePermission(actor, weblog, "admit");
  await changingMembers(parts, weblog, async (tx, members) => {
    const shape = Object.fromEntries(members.map(({ id }) => [`role-${id}`, roleOrRemoval.optional()]));
    const wishes = validate(z.object(shape), input);
    for (const { id, username, role: current } of members) {
      const wish = wishes[`role-${id}`];
      if (!wish || wish === current) continue;
      if (id === actor.id) throw refuse("conflict", "members.notYourself");
      const row = tx.db("members").where({ weblogId: weblog.id, userId: id });
      await (wish === "remove" ? row.delete() : row.update({ role: wish }));
      const details = { username, handle: weblog.handle };
      if (wish === "remove") await recordAudit(tx, actor, "memberRemoved", details);
      else await recordAudit(tx, actor, "roleChanged", { ...details, role: wish });
    }
  });
}

/** The member's entries stay, under their name. */
export async function resign(parts: Parts, actor: UserActor, weblog: Weblog): Promise<void> {
  await changingMembers(parts, weblog, async (tx) => {
    const removed = await tx.db("members").where({ weblogId: weblog.id, userId: actor.id }).delete();
    if (removed === 0) throw refuse("conflict", "members.notMember");
    await recordAudit(tx, actor, "resigned", { handle: weblog.handle });
  });
}
