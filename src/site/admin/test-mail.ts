import { findUserById } from "../../accounts/user.js";
import { requireGlobalAdmin, type UserActor } from "../../platform/actor.js";
import { errorText, found, refuse } from "../../platform/errors.js";
import { canSendMail, sendMail } from "../../platform/mail/mail-queue.js";
import { writeLetter } from "../../platform/mail/letters.js";
import type { Parts } from "../../platform/parts.js";

/** Mails the admin past the queue, so that they see the mail server's answer. Gives the address. */
export async function sendTestMail(parts: Parts, actor: UserActor): Promise<string> {
  requireGlobalAdmin(actor);
  if (!canSendMail(parts)) throw refuse("conflict", "admin.mail.off");
  const admin = found(await findUserById(parts, actor.id));
  if (!admin.email) throw refuse("conflict", "admin.testMail.noAddress");
  await sendMail(parts, writeLetter(parts, admin, "test")).catch((error: unknown) => {
    throw refuse("conflict", "admin.testMail.failed", { reason: errorText(error) });
  });
  return admin.email;
}
