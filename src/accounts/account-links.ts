import { fromNow, HOUR } from "../platform/clock.js";
import { refuse } from "../platform/errors.js";
import { queueLetter } from "../platform/mail/letters.js";
import type { Parts } from "../platform/parts.js";
import { randomToken } from "../platform/secrets.js";
import { fastHash } from "./passwords.js";
import type { User } from "./user.js";

/** How long an invitation or a first-login code lasts. */
export const DAYS_TO_BEGIN = 14;

const purposes = {
  reset: { path: "/login/reset", hours: 1 },
  confirm: { path: "/register/confirm", hours: 48 },
  invite: { path: "/login/invitation", hours: 24 * DAYS_TO_BEGIN },
  once: { path: "/login/once", hours: 0.25 },
};

export type LinkPurpose = keyof typeof purposes;

interface AccountLink {
  hash: string;
  userId: number;
  purpose: LinkPurpose;
  /** Where it was sent. */
  email: string;
  expiresAt: Date;
}

/** The address of a link that works once. Only its hash is kept. */
export async function createLink(
  tx: Parts,
  user: User,
  purpose: LinkPurpose,
  email = user.email,
): Promise<string> {
  const { path, hours } = purposes[purpose];
  const token = randomToken();
  await tx.db<AccountLink>("accountLinks").insert({
    hash: fastHash(token),
    userId: user.id,
    purpose,
    email,
    expiresAt: fromNow(tx.clock, hours * HOUR),
  });
  return tx.urls.absolute(tx.urls.path(`${path}/${token}`));
}

export async function mailLink(
  tx: Parts,
  user: User,
  purpose: LinkPurpose,
  email = user.email,
): Promise<void> {
  if (!email) return;
  const { hours } = purposes[purpose];
  const url = await createLink(tx, user, purpose, email);
  await queueLetter(tx, { ...user, email }, purpose, {
    username: user.username,
    url,
    hours,
    days: hours / 24,
  });
}

export const findLink = (
  parts: Parts,
  purpose: LinkPurpose,
  token: string,
): Promise<AccountLink | undefined> =>
  parts
    .db<AccountLink>("accountLinks")
    .where({ hash: fastHash(token), purpose })
    .where("expiresAt", ">", parts.clock.now())
    .first();

/** Of two requests with one link, only the first gets it. */
export async function useLink(tx: Parts, purpose: LinkPurpose, token: string): Promise<AccountLink> {
  const link = await findLink(tx, purpose, token);
  if (!link || (await tx.db("accountLinks").where({ hash: link.hash }).delete()) === 0)
    throw refuse("conflict", "accounts.linkExpired");
  return link;
}

/** A new password or address outdates every link that was sent before it. */
export async function cancelLinks(tx: Parts, userId: number): Promise<void> {
  await tx.db("accountLinks").where({ userId }).delete();
}
