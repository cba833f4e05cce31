import { operator } from "../platform/actor.js";
import { inTransaction } from "../platform/database/transaction.js";
import { refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { clientOf, countAttempt } from "../platform/rate-limit.js";
import { siteAbsoluteUrl } from "../platform/settings/core-settings.js";
import { changeSiteSettings } from "../platform/settings/site-settings.js";
import { validate } from "../platform/validation.js";
import { mailLink } from "./account-links.js";
import { askForApproval } from "./admission.js";
import { ownerOfPassword, type Credentials } from "./check-login.js";
import { correctRegistration } from "./correct-address.js";
import { isFirstUser, newUser } from "./create-user.js";
import { insertUser } from "./insert-user.js";
import { limits } from "./limits.js";
import { hashPassword } from "./passwords.js";
import { registrationMode, requireAllowedDomain } from "./registration-settings.js";
import { findUserByName, type User } from "./user.js";

export const countSignUp = (parts: Parts, address: string | undefined): Promise<void> =>
  countAttempt(parts, limits.signUps.of(parts), clientOf(address));

export interface Arrival {
  address: string | undefined;
  /** Where the visitor reached the site. The first user's becomes `site.absoluteUrl`. */
  siteUrl: string;
  /** Whether they may be the first user, who is a global admin. */
  maySetUp: boolean;
}

/** A visitor makes their own account. The site's first user is let in whatever the mode. */
export async function register(parts: Parts, arrival: Arrival, input: unknown): Promise<User> {
  const { username, password, ...fields } = validate(newUser, input);
  await countSignUp(parts, arrival.address);
  const earlier = await ownUnconfirmedAccount(parts, { username, password, address: arrival.address });
  if (earlier) return correctRegistration(parts, earlier, fields);
  const passwordHash = await hashPassword(password);
  return inTransaction(parts, async (tx) => {
    const isFirst = await isFirstUser(tx);
    if (isFirst && !arrival.maySetUp) throw refuse("forbidden", "accounts.needsSetup");
    const mode = isFirst ? "open" : registrationMode(tx);
    if (mode === "closed" || mode === "external") throw refuse("forbidden", "accounts.closed");
    if (!isFirst) requireAllowedDomain(tx, fields.email);
    const awaiting = mode === "open" ? null : mode;
    const user = await insertUser(tx, { ...fields, username, passwordHash, awaiting, isAdmin: isFirst });
    if (awaiting === "confirmation") await mailLink(tx, user, "confirm");
    if (awaiting === "approval") await askForApproval(tx, user);
    if (isFirst && !tx.settings.get(siteAbsoluteUrl))
      await changeSiteSettings(tx, operator, { [siteAbsoluteUrl.key]: arrival.siteUrl });
    return user;
  });
}

/** Someone whose link went astray may simply register again, with the same name and password. */
async function ownUnconfirmedAccount(parts: Parts, credentials: Credentials): Promise<User | undefined> {
  if (registrationMode(parts) !== "confirmation") return undefined;
  const user = await findUserByName(parts, credentials.username);
  return user?.awaiting === "confirmation" ? ownerOfPassword(parts, credentials) : undefined;
}
