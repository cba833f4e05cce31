import { z } from "zod";
import { requireGlobalAdmin, type Actor } from "../platform/actor.js";
import { lockUntilCommit } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, invalidField, refuse } from "../platform/errors.js";
import { queueLetter } from "../platform/mail/letters.js";
import type { Parts } from "../platform/parts.js";
import { flag, validate } from "../platform/validation.js";
import { cancelLinks } from "./account-links.js";
import { recordAudit } from "./audit.js";
import { changingAccess } from "./change-access.js";
import { newPassword } from "./passwords.js";
import { replaceLostPassword, storeProfile } from "./profile.js";
import { emailOrNone, profileFields } from "./user-fields.js";
import { endAllSessions } from "./user-sessions.js";
import { activeAdmins, findUserById, type User } from "./user.js";

const changes = profileFields
  .extend({
    email: emailOrNone,
    password: z.preprocess((typed) => typed || undefined, newPassword.optional()),
    passwordConfirmation: z.string(),
    disabled: flag,
    isAdmin: flag,
  })
  .partial();

/** Loads a user for a change that may cost the site an admin. Such changes take turns. */
export async function lockUser(tx: Parts, id: number): Promise<User> {
  await lockUntilCommit(tx.db, "global admins");
  return found(await findUserById(tx, id));
}

export async function refuseIfLastAdmin(tx: Parts, user: User): Promise<void> {
  const [only, ...others] = await activeAdmins(tx);
  if (only?.id === user.id && others.length === 0) throw refuse("conflict", "accounts.lastAdmin");
}

/** Changes what `input` names. An empty password stays as it is. */
export async function updateUser(parts: Parts, actor: Actor, id: number, input: unknown): Promise<void> {
  requireGlobalAdmin(actor);
  const { password, passwordConfirmation, disabled, isAdmin, ...given } = validate(changes, input);
  if ((password ?? "") !== (passwordConfirmation ?? ""))
    throw invalidField("passwordConfirmation", "accounts.passwordsDiffer");
  await inTransaction(parts, async (tx) => {
    const user = await lockUser(tx, id);
    const audit = (action: string, details = {}): Promise<void> =>
      recordAudit(tx, actor, action, { username: user.username, ...details });
    if (disabled === true || isAdmin === false) await refuseIfLastAdmin(tx, user);

    const edited = Object.entries(given).filter(
      ([name, value]) => value !== undefined && value !== user[name as keyof User],
    );
    await changingAccess(tx, id, actor, async () => {
      if (edited.length > 0) {
        await storeProfile(tx, user, Object.fromEntries(edited));
        await audit("userEdited", { fields: edited.map(([name]) => name).join(", ") });
      }
      if (password) {
        await replaceLostPassword(tx, id, password);
        await audit("passwordSet");
      }
      if (isAdmin !== undefined && isAdmin !== user.isAdmin) {
        await tx.db("users").where({ id }).update({ isAdmin, isAdminByGroup: false });
        await audit(isAdmin ? "adminGranted" : "adminRevoked");
      }
      if (disabled !== undefined && disabled !== user.disabled) {
        await tx.db("users").where({ id }).update({ disabled, codeHash: null, codeExpiresAt: null });
        await endAllSessions(tx, id);
        await cancelLinks(tx, id);
        await audit(disabled ? "userDisabled" : "userEnabled");
      }
    });
  });
}

/** Lets in a new account, whether it waits for approval or for its address to be confirmed. */
export async function approveUser(
  parts: Parts,
  actor: Actor,
  id: number,
): Promise<{ username: string; isMailed: boolean }> {
  requireGlobalAdmin(actor);
  return inTransaction(parts, async (tx) => {
    const user = await lockUser(tx, id);
    const { username } = user;
    if (user.disabled) throw refuse("conflict", "accounts.approveDisabled", { username });
    if (!user.awaiting) throw refuse("conflict", "accounts.notWaiting", { username });
    await tx.db("users").where({ id }).update({ awaiting: null });
    await recordAudit(tx, actor, "userApproved", { username });
    const url = tx.urls.absolute(tx.urls.path("/login"));
    return { username, isMailed: await queueLetter(tx, user, "approved", { username, url }) };
  });
}
