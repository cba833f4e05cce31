import { z } from "zod";
import { Refusal, refuse } from "../platform/errors.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { countAttempt } from "../platform/rate-limit.js";
import { emailAddress, line, validate } from "../platform/validation.js";
import { mailLink } from "./account-links.js";
import { changingAccess } from "./change-access.js";
import { obstacleTo, ownerOfPassword } from "./check-login.js";
import { addressChanges, storeProfile } from "./profile.js";
import { requireAllowedDomain } from "./registration-settings.js";
import type { profileFields } from "./user-fields.js";
import type { User } from "./user.js";

const correction = z.object({ username: line(254).min(1), password: z.string(), email: emailAddress });

/** Whoever knows the password of an unconfirmed account gives it another address, and gets a new link there. */
export async function correctAddress(
  parts: Parts,
  address: string | undefined,
  input: unknown,
): Promise<User> {
  if (!canSendMail(parts)) throw refuse("conflict", "accounts.noMail");
  const { email, ...credentials } = validate(correction, input);
  const user = await ownerOfPassword(parts, { ...credentials, address });
  if (!user) throw refuse("unauthenticated", "accounts.wrongLogin");
  return correctRegistration(parts, user, { email });
}

/** For a user whose password has been checked. */
export async function correctRegistration(
  parts: Parts,
  user: User,
  fields: Partial<z.output<typeof profileFields>> & { email: string },
): Promise<User> {
  requireAllowedDomain(parts, fields.email);
  await countAttempt(parts, addressChanges, user.username);
  return changingAccess(parts, user.id, user, async (tx, before) => {
    const obstacle = obstacleTo(before);
    if (!obstacle) throw refuse("conflict", "accounts.correct.notWaiting");
    if (before.disabled || before.awaiting !== "confirmation") throw new Refusal("forbidden", obstacle);
    await storeProfile(tx, before, fields);
    // A new address gets its link from the frame.
    if (fields.email === before.email) await mailLink(tx, before, "confirm");
    return { ...before, email: fields.email };
  });
}
