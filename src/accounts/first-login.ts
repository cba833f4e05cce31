import { z } from "zod";
import type { Actor } from "../platform/actor.js";
import { DAY, fromNow } from "../platform/clock.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, invalidField, refuse } from "../platform/errors.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { limitGuesses } from "../platform/rate-limit.js";
import { line, validate } from "../platform/validation.js";
import { cancelLinks, DAYS_TO_BEGIN, mailLink, useLink } from "./account-links.js";
import { recordAudit } from "./audit.js";
import { changingAccess } from "./change-access.js";
import { guessCounters, type Credentials } from "./check-login.js";
import { plainSecret, repeatedPassword, typableSecret } from "./passwords.js";
import { endPersonalKeys } from "./personal-keys.js";
import { replaceLostPassword } from "./profile.js";
import { requirePasswordsOn, takesPasswords } from "./sign-on/settings.js";
import { endAllSessions } from "./user-sessions.js";
import { findUser, findUserById, type User } from "./user.js";

// An account without a password is entered once, by a mailed invitation or a printed code, to choose one.

/** What is printed for one person. This is the only time that the code is seen. */
export interface Slip extends Pick<User, "username" | "fullName" | "locale"> {
  code: string;
  expiresAt: Date;
  /** By which to sort the slips once they are cut apart. */
  team?: string;
}

// A code has only 40 bits, so its hash needs the site's secret, and differs for each account.
const hashOf = (parts: Parts, { id }: User, code: string): string =>
  parts.signer.key(`first-login code ${id} ${plainSecret(code)}`);

async function storeCode(tx: Parts, user: User): Promise<Slip> {
  const { id, username, fullName, locale } = user;
  const code = typableSecret(2);
  const expiresAt = fromNow(tx.clock, DAYS_TO_BEGIN * DAY);
  await tx
    .db("users")
    .where({ id })
    .update({ passwordHash: null, codeHash: hashOf(tx, user, code), codeExpiresAt: expiresAt });
  return { username, fullName, locale, code, expiresAt };
}

/** For a new account without a password. It gets an invitation where mail can reach it, and otherwise a code. Where passwords are off it gets neither, and waits to be claimed. */
export async function welcome(tx: Parts, user: User): Promise<Slip | undefined> {
  if (!takesPasswords(tx)) return undefined;
  if (!user.email || !canSendMail(tx)) return storeCode(tx, user);
  await mailLink(tx, user, "invite");
  return undefined;
}

/**
 * Ends an account's password, logins, application passwords, feed addresses, links and earlier code, and gives a new
 * code. Two-factor login stays. The caller decides whether `actor` may do this.
 */
export function resetWithCode(parts: Parts, actor: Actor, userId: number): Promise<Slip> {
  requirePasswordsOn(parts);
  return changingAccess(parts, userId, actor, async (tx, user) => {
    await tx.db("appPasswords").where({ userId }).delete();
    await endPersonalKeys(tx, userId);
    if (user.passwordHash === null) await endAllSessions(tx, userId);
    await cancelLinks(tx, userId);
    await recordAudit(tx, actor, "codeGiven", { username: user.username });
    return storeCode(tx, user);
  });
}

/** For the login page. It counts no wrong guess, since that is then tried, and counted, as a password. */
export async function isRightCode(parts: Parts, credentials: Credentials): Promise<boolean> {
  if (plainSecret(credentials.password).length !== 8) return false;
  const user = await findUser(parts, credentials.username);
  if (!user || user.codeHash !== hashOf(parts, user, credentials.password)) return false;
  return Boolean(await ownerOfCode(parts, credentials));
}

async function ownerOfCode(parts: Parts, credentials: Credentials): Promise<User> {
  const user = await findUser(parts, credentials.username);
  const isRight = user !== undefined && user.codeHash === hashOf(parts, user, credentials.password);
  if (!(await limitGuesses(parts, guessCounters(parts, user, credentials), () => Promise.resolve(isRight))))
    throw invalidField("code", "firstLogin.wrongCode");
  if (found(user?.codeExpiresAt) <= parts.clock.now()) throw refuse("conflict", "firstLogin.expired");
  return found(user);
}

/** Uses up a code, and gives its owner with the password that they chose. */
export async function useCode(parts: Parts, address: string | undefined, input: unknown): Promise<User> {
  const { username, code } = validate(
    z.object({ username: line(254).min(1), code: line(100).min(1) }),
    input,
  );
  const password = repeatedPassword(input);
  const { id, codeHash } = await ownerOfCode(parts, { username, password: code, address });
  // Whoever handed out the sheet has seen the code.
  if (plainSecret(password) === plainSecret(code)) throw invalidField("password", "firstLogin.notTheCode");
  return choosePassword(parts, id, password, (before) => before.codeHash === codeHash);
}

export function useInvitation(parts: Parts, token: string, input: unknown): Promise<User> {
  const password = repeatedPassword(input);
  return inTransaction(parts, async (tx) => {
    const { userId } = await useLink(tx, "invite", token);
    return choosePassword(tx, userId, password, (before) => before.passwordHash === null);
  });
}

function choosePassword(
  parts: Parts,
  id: number,
  password: string,
  isStillOpen: (before: User) => boolean,
): Promise<User> {
  requirePasswordsOn(parts);
  return inTransaction(parts, async (tx) => {
    await changingAccess(tx, id, "link", async (_tx, before) => {
      if (!isStillOpen(before)) throw refuse("conflict", "firstLogin.wrongCode");
      await replaceLostPassword(tx, id, password);
    });
    return found(await findUserById(tx, id));
  });
}
