import { refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { clientOf, countAttempt, forgiveAttempt, type RateLimit } from "../platform/rate-limit.js";
import { passwordMatches } from "./passwords.js";
import { findUser, loadActor, type LoggedInUser } from "./user.js";

// The limit for a name alone is the widest, so that one stranger cannot lock its owner out.
const forNameAndAddress = { name: "logins by name and address", attempts: 10, minutes: 15 };
const forAddress = { name: "logins by address", attempts: 50, minutes: 15 };
const forName = { name: "logins by name", attempts: 100, minutes: 15 };

export interface Credentials {
  /** Or an email address. */
  username: string;
  password: string;
  address: string | undefined;
}

/** The user with this password. Failures are rate limited. */
export async function checkLogin(
  parts: Parts,
  { username, password, address }: Credentials,
): Promise<LoggedInUser> {
  const user = await findUser(parts, username);
  const [name, client] = [(user?.username ?? username).toLowerCase(), clientOf(address)];
  const limits: [RateLimit, string][] = [
    [forNameAndAddress, `${name} ${client}`],
    [forAddress, client],
    [forName, name],
  ];
  for (const [limit, who] of limits) await countAttempt(parts, limit, who);
  if (!(await passwordMatches(user?.passwordHash, password)) || !user)
    throw refuse("unauthenticated", "accounts.wrongLogin");
  for (const [limit, who] of limits) await forgiveAttempt(parts, limit, who);

  const actor = await loadActor(parts, user.id);
  if (!actor) throw refuse("forbidden", "accounts.disabled");
  return actor;
}
