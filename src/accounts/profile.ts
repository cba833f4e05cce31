import { z } from "zod";
import { requireGlobalAdmin, type Actor, type UserActor } from "../platform/actor.js";
import { announceChange } from "../platform/cache/changes.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, invalidField } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { countAttempt } from "../platform/rate-limit.js";
import { validate } from "../platform/validation.js";
import { hashPassword, newPassword, passwordMatches } from "./passwords.js";
import { profileFields, refuseIfTaken } from "./user-fields.js";
import { findUserById } from "./user.js";

const passwordChanges = { name: "password changes", attempts: 10, minutes: 15 };

export async function updateProfile(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  const fields = validate(profileFields, input);
  const fullName = fields.fullName || actor.username;
  await inTransaction(parts, async (tx) => {
    await tx
      .db("users")
      .where({ id: actor.id })
      .update({ ...fields, fullName })
      .catch(refuseIfTaken);
    // The name is the byline of entries in any weblog.
    if (fullName !== actor.fullName) await announceChange(tx, "all");
  });
}

/** Ends all the user's sessions. */
export async function changePassword(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  const { currentPassword, password } = validate(
    z.object({ currentPassword: z.string(), password: newPassword }),
    input,
  );
  await countAttempt(parts, passwordChanges, actor.username);
  const { passwordHash } = found(await findUserById(parts, actor.id));
  if (!(await passwordMatches(passwordHash, currentPassword)))
    throw invalidField("currentPassword", "accounts.wrongPassword");
  await storePassword(parts, actor.id, password);
}

/** An admin or the operator sets someone's password, which ends that user's sessions. */
export async function setPassword(parts: Parts, actor: Actor, userId: number, input: unknown): Promise<void> {
  requireGlobalAdmin(actor);
  await storePassword(parts, userId, validate(z.object({ password: newPassword }), input).password);
}

async function storePassword({ db }: Parts, id: number, password: string): Promise<void> {
  await db("users")
    .where({ id })
    .update({ passwordHash: await hashPassword(password) })
    .increment("sessionEpoch");
}
