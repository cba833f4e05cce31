import type { UserActor } from "../platform/actor.js";
import { fromNow, HOUR } from "../platform/clock.js";
import { prepared } from "../platform/database/sql.js";
import { Refusal } from "../platform/errors.js";
import type { Proof } from "../platform/http/closed.js";
import type { Parts } from "../platform/parts.js";
import { storable } from "../platform/validation.js";
import { admit, checkLogin, type Credentials } from "./check-login.js";
import { typedSecretHash } from "./passwords.js";
import { userOfKey } from "./personal-keys.js";
import type { LoggedInUser, User } from "./user.js";

/**
 * The user of a blog client, by an application password or, unless two-factor login is on, the account's own.
 * Wrong passwords count against the limits of the login page, but never lock out a valid application password.
 */
export async function checkClientLogin(parts: Parts, credentials: Credentials): Promise<LoggedInUser> {
  const user = await userOfAppPassword(parts, credentials);
  return user ?? checkLogin(parts, credentials, ({ totpSecret }) => totpSecret === null);
}

export async function userOfAppPassword(
  parts: Parts,
  credentials: Omit<Credentials, "address">,
): Promise<LoggedInUser | undefined> {
  const [user] = await prepared<User & { appPasswordId: number; lastUsedAt: Date | null }>(
    parts.db,
    `select u.*, p.id as app_password_id, p.last_used_at
     from app_passwords p join users u on u.id = p.user_id
     where p.hash = $1 and lower($2) in (lower(u.username), nullif(lower(u.email), ''))`,
    [typedSecretHash(credentials.password), storable(credentials.username).trim()],
  );
  if (!user) return undefined;

  const actor = await admit(parts, user);
  // Clients log in with every call, so the time of use is kept only roughly.
  if (!user.lastUsedAt || user.lastUsedAt < fromNow(parts.clock, -HOUR))
    await parts
      .db("appPasswords")
      .where({ id: user.appPasswordId })
      .update({ lastUsedAt: parts.clock.now() });
  return actor;
}

/** Whom a feed reader's key or application password stands for. */
export const userOfProof = (parts: Parts, proof: Proof): Promise<UserActor | undefined> =>
  "password" in proof
    ? userOfAppPassword(parts, proof).catch(unlessRefusal)
    : userOfKey(parts, proof.key, proof.keyFor);

function unlessRefusal(error: unknown): undefined {
  if (error instanceof Refusal) return undefined;
  throw error;
}
