import { z } from "zod";
import { requireGlobalAdmin, type Actor, type UserActor } from "../platform/actor.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, invalidField, refuse } from "../platform/errors.js";
import { Hook } from "../platform/hooks.js";
import type { Parts } from "../platform/parts.js";
import { countAttempt, limitGuesses, type Counter } from "../platform/rate-limit.js";
import { emailAddress, flag, validate } from "../platform/validation.js";
import { mailLink } from "./account-links.js";
import { recordAudit } from "./audit.js";
import { changingAccess } from "./change-access.js";
import { hashPassword, newPassword, passwordMatches } from "./passwords.js";
import { endPersonalKeys } from "./personal-keys.js";
import { registrationMode } from "./registration-settings.js";
import { checkInDirectory } from "./sign-on/directory.js";
import { proofWanted } from "./sign-on/fresh-proof.js";
import { profileFields, refuseIfTaken } from "./user-fields.js";
import { findUser, findUserById, type User } from "./user.js";

const passwordChecks = { name: "password checks", attempts: 10, minutes: 15 };
export const addressChanges = { name: "address changes", attempts: 5, minutes: 60 };

/** Runs in the transaction that gives a user another full name. */
export const userRenamed = new Hook<{ id: number }>();

/** For changes that would let whoever finds an open browser take the account. `field` holds the password. */
export async function requirePassword(
  parts: Parts,
  actor: UserActor,
  input: unknown,
  field: string,
): Promise<User> {
  const user = found(await findUserById(parts, actor.id));
  const { asks, ownPasswordDoes, inDirectory } = await proofWanted(parts, actor);
  if (asks === "nothing") return user;
  if (asks === "signOn") throw refuse("forbidden", "signOn.confirmFirst");
  const typed = validate(z.object({ [field]: z.string() }), input)[field] ?? "";
  const counters: Counter[] = [[passwordChecks, user.passwordHash ?? user.username]];
  const isRight =
    (ownPasswordDoes &&
      (await limitGuesses(parts, counters, () => passwordMatches(user.passwordHash, typed)))) ||
    (inDirectory && (await checkInDirectory(parts, counters, { subject: inDirectory.subject }, typed)));
  if (!isRight) throw invalidField(field, "accounts.wrongPassword");
  return user;
}

export async function updateProfile(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  const fields = validate(profileFields.omit({ email: true }), input);
  await inTransaction(parts, async (tx) => storeProfile(tx, found(await findUserById(tx, actor.id)), fields));
}

/** With an address among the fields, it belongs inside `changingAccess`. */
export async function storeProfile(
  tx: Parts,
  before: User,
  fields: Partial<z.output<typeof profileFields>>,
): Promise<void> {
  const fullName = (fields.fullName ?? before.fullName) || before.username;
  await tx
    .db("users")
    .where({ id: before.id })
    .update({ ...fields, fullName })
    .catch(refuseIfTaken);
  if (fullName !== before.fullName) await userRenamed.run(tx, before);
}

/** Where the site wants addresses confirmed, the old one stays until the new one's link is used. */
export async function changeEmail(
  parts: Parts,
  actor: UserActor,
  input: unknown,
): Promise<{ email: string; needsConfirmation: boolean }> {
  const { email } = validate(z.object({ email: emailAddress }), input);
  const user = await requirePassword(parts, actor, input, "passwordForEmail");
  await countAttempt(parts, addressChanges, actor.username);
  const owner = await findUser(parts, email);
  if (owner && owner.id !== user.id) throw invalidField("email", "accounts.emailTaken");
  const needsConfirmation = !owner && registrationMode(parts) === "confirmation";
  await changingAccess(parts, actor.id, actor, (tx, before) =>
    needsConfirmation ? mailLink(tx, before, "confirm", email) : storeProfile(tx, before, { email }),
  );
  return { email, needsConfirmation };
}

/** Ends all the user's sessions and, if they wish, revokes their application passwords. Says how many of those. */
export async function changePassword(parts: Parts, actor: UserActor, input: unknown): Promise<number> {
  const wish = validate(z.object({ password: newPassword, revokeAppPasswords: flag.default(false) }), input);
  if (!(await proofWanted(parts, actor)).hasPassword) throw refuse("forbidden", "signOn.noPasswordHere");
  await requirePassword(parts, actor, input, "currentPassword");
  return changingAccess(parts, actor.id, actor, async (tx) => {
    await storePassword(tx, actor.id, wish.password);
    if (wish.revokeAppPasswords) await endPersonalKeys(tx, actor.id);
    return wish.revokeAppPasswords ? tx.db("appPasswords").where({ userId: actor.id }).delete() : 0;
  });
}

/** An admin or the operator sets someone's password. */
export async function setPassword(parts: Parts, actor: Actor, userId: number, input: unknown): Promise<void> {
  requireGlobalAdmin(actor);
  const { password } = validate(z.object({ password: newPassword }), input);
  await changingAccess(parts, userId, actor, async (tx, { username }) => {
    await replaceLostPassword(tx, userId, password);
    await recordAudit(tx, actor, "passwordSet", { username });
  });
}

/** Inside `changingAccess`. Someone else may have had the account, so its application passwords and feed addresses go too. */
export async function replaceLostPassword(tx: Parts, userId: number, password: string): Promise<void> {
  await storePassword(tx, userId, password);
  await tx.db("appPasswords").where({ userId }).delete();
  await endPersonalKeys(tx, userId);
}

async function storePassword(tx: Parts, id: number, password: string): Promise<void> {
  const passwordHash = await hashPassword(password);
  await tx.db("users").where({ id }).update({ passwordHash, codeHash: null, codeExpiresAt: null });
}
