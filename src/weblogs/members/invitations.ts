import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { namedPerson } from "../../accounts/find-people.js";
import { limits } from "../../accounts/limits.js";
import { findUserById } from "../../accounts/user.js";
import { requirePermission, type Actor, type UserActor } from "../../platform/actor.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import { queueLetter } from "../../platform/mail/letters.js";
import type { Parts } from "../../platform/parts.js";
import { countAttempt } from "../../platform/rate-limit.js";
import { line, validate } from "../../platform/validation.js";
import { isInUse } from "../readers.js";
import { findWeblogById, type Weblog } from "../weblog.js";
import type { Invitation } from "./member.js";
import { changingMembers, role } from "./membership.js";

const newInvitation = z.object({
  username: line(254)
    .min(1)
    .refine((name) => !name.includes("@"), { error: "members.notByAddress" }),
  role,
});

export async function invite(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<{ username: string; isMailed: boolean }> {
  requirePermission(actor, weblog, "admit");
  if (!isInUse(weblog)) throw refuse("conflict", "weblogs.disabled");
  const fields = validate(newInvitation, input);
  await countAttempt(parts, limits.invitations.of(parts), actor.username);
  return changingMembers(parts, weblog, async (tx, members) => {
    const user = await namedPerson(tx, "username", fields.username);
    if (user.disabled || user.awaiting) throw invalidField("username", "members.unknownUser");
    const { id: userId, username } = user;
    if (members.some(({ id }) => id === userId))
      throw invalidField("username", "members.alreadyMember", { username });
    const added = await tx
      .db<Invitation>("invitations")
      .insert({
        weblogId: weblog.id,
        userId,
        role: fields.role,
        inviterName: actor.fullName,
        createdAt: tx.clock.now(),
      })
      .onConflict()
      .ignore()
      .returning("userId");
    if (added.length === 0) throw invalidField("username", "members.alreadyInvited", { username });
    await recordAudit(tx, actor, "invited", { username, handle: weblog.handle, role: fields.role });
    const isMailed = await queueLetter(tx, user, "invitation", {
      inviter: actor.fullName,
      weblog: weblog.name,
      role: fields.role,
      url: tx.urls.absolute(tx.urls.path("/editor")),
    });
    return { username, isMailed };
  });
}

async function takeInvitation(tx: Parts, weblog: Weblog, userId: number): Promise<Invitation> {
  const [invitation] = await tx
    .db<Invitation>("invitations")
    .where({ weblogId: weblog.id, userId })
    .delete("*");
  if (!invitation) throw refuse("conflict", "members.invitationGone");
  return invitation;
}

export async function withdrawInvitation(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  userId: number,
): Promise<void> {
  requirePermission(actor, weblog, "admit");
  await inTransaction(parts, async (tx) => {
    await takeInvitation(tx, weblog, userId);
    const { username } = found(await findUserById(tx, userId));
    await recordAudit(tx, actor, "invitationWithdrawn", { username, handle: weblog.handle });
  });
}

export async function answerInvitation(
  parts: Parts,
  actor: UserActor,
  weblogId: number,
  answer: "accept" | "decline",
): Promise<Weblog> {
  const weblog = await findWeblogById(parts, weblogId);
  if (!weblog || !isInUse(weblog)) throw refuse("conflict", "members.invitationGone");
  await changingMembers(parts, weblog, async (tx) => {
    const { role } = await takeInvitation(tx, weblog, actor.id);
    if (answer === "accept") await tx.db("members").insert({ weblogId, userId: actor.id, role });
    await recordAudit(tx, actor, answer === "accept" ? "joined" : "declined", {
      handle: weblog.handle,
      role,
    });
  });
  return weblog;
}
