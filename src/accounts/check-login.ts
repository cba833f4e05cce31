import { message, Refusal, refuse, type Message } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import {
  clientOf,
  forgiveAttempt,
  limitGuesses,
  minutesToWait,
  type Counter,
} from "../platform/rate-limit.js";
import { storable } from "../platform/validation.js";
import { recordAudit } from "./audit.js";
import { limits } from "./limits.js";
import { passwordMatches } from "./passwords.js";
import { lacksTwoFactor } from "./required-two-factor.js";
import { checkInDirectory } from "./sign-on/directory.js";
import { accountOf } from "./sign-on/linked-accounts.js";
import { hasLapsed, hasLdap, requirePasswordsOn, takesPasswords } from "./sign-on/settings.js";
import { findUser, loadActor, type LoggedInUser, type User } from "./user.js";

export interface Credentials {
  /** Or an email address. */
  username: string;
  password: string;
  address: string | undefined;
  /** That of the login page. A client, which logs in with every call, has none. */
  locale?: string;
}

/** The user with this password, if `accepts` lets them in by a password. */
export async function checkLogin(
  parts: Parts,
  credentials: Credentials,
  accepts: (user: User) => boolean = () => true,
): Promise<LoggedInUser> {
  const user = await (hasLdap(parts) ? ownerHereOrInDirectory : ownerOfPassword)(parts, credentials);
  if (!user || !accepts(user)) throw refuse("unauthenticated", "accounts.wrongLogin");
  return admit(parts, user);
}

/** The user with this name and password, whether or not they may come in. Wrong passwords are rate limited. */
export async function ownerOfPassword(
  parts: Parts,
  { username, password, address }: Credentials,
): Promise<User | undefined> {
  requirePasswordsOn(parts);
  const user = await findUser(parts, username);
  const counters = guessCounters(parts, user, { username, address });
  const isRight = await limitGuesses(parts, counters, () => passwordMatches(user?.passwordHash, password));
  return isRight ? user : undefined;
}

/** Someone here and someone else in the directory may have one name. The password tells who is meant. */
async function ownerHereOrInDirectory(parts: Parts, credentials: Credentials): Promise<User | undefined> {
  const { username, password } = credentials;
  const namesake = takesPasswords(parts) ? await findUser(parts, username) : undefined;
  const own = namesake?.passwordHash ? await ownerOfPassword(parts, credentials) : undefined;
  if (own) return own;
  const counters = directoryCounters(parts, credentials);
  const identity = await checkInDirectory(parts, counters, { name: storable(username).trim() }, password);
  if (!identity) return undefined;
  // It was no guess at the other's password.
  for (const counter of namesake?.passwordHash ? guessCounters(parts, namesake, credentials) : [])
    await forgiveAttempt(parts, ...counter);
  const user = await accountOf(parts, identity, { locale: credentials.locale });
  if (credentials.locale) await recordAudit(parts, user, "signedOn", { provider: "ldap" });
  return user;
}

/** A directory overlooks case, spaces and invisible marks in a name, so the count of guesses must too. */
export const directoryCounters = (
  parts: Parts,
  { username, address }: Omit<Credentials, "password">,
): Counter[] =>
  guessCounters(parts, undefined, {
    username: `directory ${username.normalize("NFKD").replace(/[^\p{L}\p{N}]/gu, "")}`,
    address,
  });

/** What a wrong password or first-login code counts against. `user` is whom the name belongs to, if anyone. */
export function guessCounters(
  parts: Parts,
  user: User | undefined,
  { username, address }: Omit<Credentials, "password">,
): Counter[] {
  // Guesses count against the secret that they missed, so a new one begins with none.
  const name = `${(user?.username ?? username).toLowerCase()} ${user?.passwordHash ?? user?.codeHash ?? ""}`;
  const client = clientOf(address);
  return [
    [limits.guessesAtOneName.of(parts), `${name} ${client}`],
    [limits.guessesFromAddress.of(parts), client],
    [limits.guessesFromAnywhere.of(parts), name],
  ];
}

/** A new password does not lift the limit of an address, or a guesser could lift it with an account of their own. */
export const minutesUntilLogin = (parts: Parts, address: string | undefined): Promise<number> =>
  minutesToWait(parts, [[limits.guessesFromAddress.of(parts), clientOf(address)]]);

/** Why a user may not come in, if they may not. */
export function obstacleTo({ disabled, awaiting }: User): Message | undefined {
  if (disabled) return message("accounts.disabled");
  return awaiting ? message(`accounts.awaiting.${awaiting}`) : undefined;
}

/** Turns away a user who has proved who they are, until they have set up two-factor login. */
export class TwoFactorMissing extends Refusal {
  constructor(readonly user: User) {
    super("unauthenticated", message("twoFactor.setUpFirst"));
  }
}

/** The actor of a user who has proved who they are, or the reason why they may not come in. */
export async function admit(parts: Parts, user: User): Promise<LoggedInUser> {
  const actor = await loadActor(parts, user.id);
  // The password may have been changed while the old one was being checked.
  if (actor && actor.sessionEpoch !== user.sessionEpoch)
    throw refuse("unauthenticated", "accounts.wrongLogin");
  if (actor) return actor;
  if (!obstacleTo(user) && hasLapsed(parts, user)) throw refuse("forbidden", "signOn.lapsed");
  if (!obstacleTo(user) && lacksTwoFactor(parts, user)) throw new TwoFactorMissing(user);
  throw new Refusal("forbidden", obstacleTo(user) ?? message("accounts.disabled"));
}
