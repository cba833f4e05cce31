import type { Actor } from "../platform/actor.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, message, type Message } from "../platform/errors.js";
import { queueLetter, writeLetter } from "../platform/mail/letters.js";
import { leaveMailForServer } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { cancelLinks, mailLink } from "./account-links.js";
import { endAllSessions } from "./user-sessions.js";
import type { User } from "./user.js";

/** An account with every way into it. */
type Access = User & { appPasswords: { id: number; name: string }[]; signOns: number };

/** Someone who acts, or whoever holds a mailed link or a first-login code, or a provider's login that claims the account. */
type Changer = Pick<Actor, "id" | "username" | "isAdmin"> | "link" | "signOn";

/**
 * The frame of every change to an account's password, address, two-factor login or application passwords. It
 * compares the account before and after, ends the sessions and links that are outdated, and tells the owner.
 */
export function changingAccess<T>(
  parts: Parts,
  userId: number,
  by: Changer,
  change: (tx: Parts, before: User) => Promise<T>,
): Promise<T> {
  return inTransaction(parts, async (tx) => {
    const before = await lockAccess(tx, userId);
    const result = await change(tx, before);
    const after = await lockAccess(tx, userId);
    const hasNewPassword = after.passwordHash !== before.passwordHash;
    const hasNewAddress = after.email !== before.email;
    const hasNewSecret = after.totpSecret !== null && after.totpSecret !== before.totpSecret;
    if (hasNewPassword || hasNewSecret) await endAllSessions(tx, userId);
    if (hasNewPassword || hasNewAddress) await cancelLinks(tx, userId);
    // An address that was never confirmed may be a stranger's, and gets nothing but its link.
    if (after.awaiting !== "confirmation") await tellOwner(tx, before, after, by);
    else if (hasNewAddress) await mailLink(tx, after, "confirm");
    return result;
  });
}

async function lockAccess({ db }: Parts, id: number): Promise<Access> {
  const user = found(await db<User>("users").where({ id }).forNoKeyUpdate().first());
  const appPasswords = await db<Access["appPasswords"][number]>("appPasswords")
    .where("userId", id)
    .orderBy("id")
    .select("id", "name");
  const signOns = user.vouchedAt ? (await db("signOns").where("userId", id).pluck("provider")).length : 0;
  return { ...user, appPasswords, signOns };
}

function differences(before: Access, after: Access, by: Changer): Message[] {
  const onlyIn = (one: Access, other: Access): string[] =>
    one.appPasswords
      .filter(({ id }) => !other.appPasswords.some((each) => each.id === id))
      .map(({ name }) => name);
  const revoked = onlyIn(before, after);
  const hasNewSecret = after.totpSecret !== before.totpSecret;
  const hasNewCodes = after.recoveryHashes.some((hash) => !before.recoveryHashes.includes(hash));
  const choseFirstPassword = before.passwordHash === null && by === "link";
  const addresses = { before: before.email || "–", after: after.email || "–" };
  return [
    after.passwordHash !== before.passwordHash &&
      !choseFirstPassword &&
      message(after.passwordHash ? "access.password" : "access.passwordEnded"),
    after.email !== before.email && message("access.address", addresses),
    (by === "signOn" || after.signOns > before.signOns) && message("access.signOn"),
    hasNewSecret && message(after.totpSecret ? "access.twoFactorOn" : "access.twoFactorOff"),
    hasNewCodes && !hasNewSecret && message("access.recoveryCodes"),
    ...onlyIn(after, before).map((name) => message("access.appPassword", { name })),
    revoked.length > 0 && message("access.revoked", { names: revoked.join(", ") }),
  ].filter((each) => each !== false);
}

async function tellOwner(tx: Parts, before: Access, after: Access, by: Changer): Promise<void> {
  const t = tx.catalogue.translator(after.locale);
  const changes = differences(before, after, by).map(({ key, values }) => `- ${t(key, values)}`);
  if (changes.length === 0 || after.disabled) return;
  const who = kindOf(by, after);
  const admin = typeof by === "string" ? "" : by.username;
  const values = { username: after.username, who, admin, changes: changes.join("\n") };
  const hasMoved = before.email.toLowerCase() !== after.email.toLowerCase();
  for (const email of hasMoved ? [before.email, after.email] : [after.email]) {
    const to = { ...after, email };
    if (who === "operator") await leaveMailForServer(tx, writeLetter(tx, to, "accessChanged", values));
    else await queueLetter(tx, to, "accessChanged", values);
  }
}

function kindOf(by: Changer, owner: User): string {
  if (by === "link") return by;
  if (by === "signOn") return "self";
  if (by.id === null) return "operator";
  if (by.id === owner.id) return "self";
  return by.isAdmin ? "admin" : "leader";
}
