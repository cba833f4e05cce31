import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { inTransaction } from "../platform/database/transaction.js";
import { refuse } from "../platform/errors.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { clientOf, countAttempt } from "../platform/rate-limit.js";
import { line, validate } from "../platform/validation.js";
import { cancelLinks, mailLink, useLink, type LinkPurpose } from "./account-links.js";
import { markConfirmed } from "./admission.js";
import { changingAccess } from "./change-access.js";
import { limits } from "./limits.js";
import { newPassword } from "./passwords.js";
import { replaceLostPassword } from "./profile.js";
import { hasSignOn, requirePasswordsOn } from "./sign-on/settings.js";
import { refuseIfTaken } from "./user-fields.js";
import { findUser, type User } from "./user.js";

const forName = { name: "links by name", attempts: 5, minutes: 60 };
const ANSWER_MILLISECONDS = 150;

/** Neither the answer nor the time it takes tells whether the account exists. */
export async function requestLink(
  parts: Parts,
  purpose: LinkPurpose,
  address: string | undefined,
  input: unknown,
): Promise<void> {
  requirePasswordsOn(parts);
  if (!canSendMail(parts)) throw refuse("conflict", "accounts.noMail");
  const { account } = validate(z.object({ account: line(254).min(1) }), input);
  await countAttempt(parts, limits.links.of(parts), clientOf(address));
  await countAttempt(parts, forName, account.toLowerCase());
  const answerTime = sleep(ANSWER_MILLISECONDS);
  const user = await findUser(parts, account);
  // A password from here would be a way round the provider's own checks.
  const isProvidersAlone = user?.vouchedAt && !user.passwordHash && hasSignOn(parts);
  if (
    user &&
    !user.disabled &&
    !isProvidersAlone &&
    (purpose === "reset" || user.awaiting === "confirmation")
  )
    await inTransaction(parts, (tx) => mailLink(tx, user, purpose));
  await answerTime;
}

/** Logs nobody in, so two-factor login still guards the account. */
export async function resetPassword(parts: Parts, token: string, input: unknown): Promise<User> {
  requirePasswordsOn(parts);
  const { password } = validate(z.object({ password: newPassword }), input);
  return inTransaction(parts, async (tx) => {
    const { userId } = await useLink(tx, "reset", token);
    return changingAccess(tx, userId, "link", async (_tx, user) => {
      await replaceLostPassword(tx, userId, password);
      // This link proves the address as well as one sent to confirm it.
      return markConfirmed(tx, user);
    });
  });
}

/** Confirms a new account's address, or moves an account to its new address. */
export function confirmAddress(parts: Parts, token: string): Promise<User> {
  return inTransaction(parts, async (tx) => {
    const { userId, email } = await useLink(tx, "confirm", token);
    return changingAccess(tx, userId, "link", async (_tx, user) => {
      await tx.db("users").where({ id: userId }).update({ email }).catch(refuseIfTaken);
      await cancelLinks(tx, userId);
      return markConfirmed(tx, { ...user, email });
    });
  });
}
