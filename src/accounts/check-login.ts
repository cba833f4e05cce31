import { message, Refusal, refuse, type Message } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { clientOf, limitGuesses, minutesToWait, type Counter } from "../platform/rate-limit.js";
import { limits } from "./limits.js";
import { passwordMatches } from "./passwords.js";
import { lacksTwoFactor } from "./required-two-factor.js";
import { findUser, loadActor, type LoggedInUser, type User } from "./user.js";

export interface Credentials {
  /** Or an email address. */
  username: string;
  password: string;
  address: string | undefined;
}

/** The user with this password, if `accepts` lets them in by a password. */
export async function checkLogin(
  parts: Parts,
  credentials: Credentials,
  accepts: (user: User) => boolean = () => true,
): Promise<LoggedInUser> {
  const user = await ownerOfPassword(parts, credentials);
  if (!user || !accepts(user)) throw refuse("unauthenticated", "accounts.wrongLogin");
  return admit(parts, user);
}

/** The user with this name and password, whether or not they may come in. Wrong passwords are rate limited. */
export async function ownerOfPassword(
  parts: Parts,
  { username, password, address }: Credentials,
): Promise<User | undefined> {
  const user = await findUser(parts, username);
  const counters = guessCounters(parts, user, { username, address });
  const isRight = await limitGuesses(parts, counters, () => passwordMatches(user?.passwordHash, password));
  return isRight ? user : undefined;
}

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
  if (!obstacleTo(user) && lacksTwoFactor(parts, user)) throw new TwoFactorMissing(user);
  throw new Refusal("forbidden", obstacleTo(user) ?? message("accounts.disabled"));
}
