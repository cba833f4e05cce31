import { operator, requireGlobalAdmin, type Actor, type UserActor } from "../../platform/actor.js";
import { lockUntilCommit } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, notFound, Refusal, refuse } from "../../platform/errors.js";
import { Hook } from "../../platform/hooks.js";
import type { Parts } from "../../platform/parts.js";
import { siteLocale } from "../../platform/settings/core-settings.js";
import { emailAddress, storable } from "../../platform/validation.js";
import { cancelLinks } from "../account-links.js";
import { recordAudit } from "../audit.js";
import { changingAccess } from "../change-access.js";
import { insertUser } from "../insert-user.js";
import { freeNames, usernameMaker } from "../free-names.js";
import { endPersonalKeys } from "../personal-keys.js";
import { username as validUsername } from "../user-fields.js";
import { endAllSessions } from "../user-sessions.js";
import { activeAdmins, findUser, findUserById, type User } from "../user.js";
import {
  isCurrent,
  isInGroups,
  limitAgainst,
  signOnsOf,
  type Identity,
  type Seen,
  type SignOn,
} from "./identity.js";
import { rules } from "./settings.js";

/** Runs in a transaction, whenever a provider has said which groups a user is in. */
export const groupsKnown = new Hook<{ user: User; groups: string[] }>();

const findSignOn = (parts: Parts, { provider, issuer, subject }: Identity): Promise<SignOn | undefined> =>
  parts.db<SignOn>("signOns").where({ provider, issuer, subject }).first();

/** Where the provider does not say which groups someone is in, those that it last named still count. */
const seenIn = ({ name, domain, tenant, groups }: Identity, known: SignOn | undefined): Seen => ({
  name: storable(name),
  domain,
  tenant,
  groups: groups?.map(storable) ?? known?.seen.groups,
});

/** One person's logins take turns, so that two first ones make one account. */
function withIdentity<T>(
  parts: Parts,
  identity: Identity,
  work: (tx: Parts, known: SignOn | undefined) => Promise<T>,
): Promise<T> {
  return inTransaction(parts, async (tx) => {
    await lockUntilCommit(tx.db, `sign-on ${identity.provider} ${identity.subject}`);
    return work(tx, await findSignOn(tx, identity));
  });
}

/** The account of someone whom a provider has just identified. It is made or claimed at their first login. */
export async function accountOf(
  parts: Parts,
  identity: Identity,
  { locale, isPresent = true }: { locale?: string | undefined; isPresent?: boolean } = {},
): Promise<User> {
  const outcome = await withIdentity(parts, identity, async (tx, known) => {
    // They were deleted or unlinked while the provider was being asked about them.
    if (!known && !isPresent) throw notFound();
    const limit = limitAgainst(tx, identity.provider, seenIn(identity, known));
    if (limit && known) await cutOff(tx, known);
    if (limit) return new Refusal("forbidden", limit);
    const user = known
      ? found(await findUserById(tx, known.userId))
      : await firstAccount(tx, identity, locale);
    await vouch(tx, user, identity, known);
    return found(await findUserById(tx, user.id));
  });
  // Thrown only here, so that the cutting off is kept.
  if (outcome instanceof Refusal) throw outcome;
  return outcome;
}

/** What the first login of this identity would do, and to whose account. */
export async function foresee(
  parts: Parts,
  identity: Identity,
): Promise<{ outcome: "known" | "claims" | "taken"; user: User } | { outcome: "new"; user?: undefined }> {
  const known = await findSignOn(parts, identity);
  if (known) return { outcome: "known", user: found(await findUserById(parts, known.userId)) };
  const holder = identity.email.includes("@") ? await findUser(parts, identity.email) : undefined;
  if (!holder) return { outcome: "new" };
  const isAnothers = (await signOnsOf(parts, holder.id)).some(
    (each) => each.provider === identity.provider && isCurrent(parts, each),
  );
  // In some directories people can write their own address, so that never hands anyone an admin's account.
  const mayClaim =
    parts.settings.get(rules.linkByAddress) && identity.isEmailVerified && !holder.isAdmin && !isAnothers;
  return { outcome: mayClaim ? "claims" : "taken", user: holder };
}

async function firstAccount(tx: Parts, identity: Identity, locale?: string): Promise<User> {
  const { outcome, user } = await foresee(tx, identity);
  if (outcome === "taken") throw refuse("forbidden", "signOn.addressTaken");
  return user ? claim(tx, user) : makeAccount(tx, identity, locale ?? tx.settings.get(siteLocale));
}

/** Whoever made the account, with an address that may not have been theirs, keeps no way in. */
async function claim(tx: Parts, user: User): Promise<User> {
  if (user.disabled) throw refuse("forbidden", "accounts.disabled");
  const { id, username } = user;
  await changingAccess(tx, id, "signOn", async ({ db }) => {
    const secrets = {
      passwordHash: null,
      codeHash: null,
      codeExpiresAt: null,
      totpSecret: null,
      recoveryHashes: [],
    };
    await db("users")
      .where({ id })
      .update({ ...secrets, awaiting: null });
    for (const table of ["appPasswords", "signOns"]) await db(table).where({ userId: id }).delete();
    await endPersonalKeys(tx, id);
    await endAllSessions(tx, id);
    await cancelLinks(tx, id);
  });
  await accountClaimed.run(tx, user);
  await recordAudit(tx, user, "signOnClaimed", { username });
  return user;
}

/** For features that keep ways in which an account's maker could have left behind. */
export const accountClaimed = new Hook<User>();

async function makeAccount(tx: Parts, identity: Identity, locale: string): Promise<User> {
  const fullName = storable(identity.fullName).replace(/\s+/g, " ").slice(0, 100).toWellFormed();
  const email = emailAddress.safeParse(identity.email).data ?? "";
  const own = validUsername.max(32).safeParse(identity.name.split("@")[0]).data?.toLowerCase();
  const isOnlyAnId =
    identity.name === identity.subject && !identity.sent.preferred_username && fullName !== "";
  const wish = own && !isOnlyAnId ? own : (await usernameMaker(locale))(fullName, email);
  await lockUntilCommit(tx.db, "new user");
  const take = await freeNames(tx, { table: "users", column: "lower(username)", joiner: "" }, [wish], []);
  const timeZone = (await activeAdmins(tx))[0]?.timeZone ?? "UTC";
  const user = await insertUser(tx, { username: take(wish), fullName, email, locale, timeZone });
  await recordAudit(tx, user, "signOnCreated", {
    username: user.username,
    name: storable(identity.name),
  });
  return user;
}

/** Notes that the provider stands up for the user just now, and follows its groups. */
async function vouch(tx: Parts, user: User, identity: Identity, known: SignOn | undefined): Promise<void> {
  const { provider, issuer, subject } = identity;
  const now = tx.clock.now();
  const refreshToken = identity.refreshToken ?? known?.refreshToken ?? null;
  const seen = JSON.stringify(seenIn(identity, known));
  await tx.db("users").where({ id: user.id }).update({ vouchedAt: now });
  await tx
    .db("signOns")
    .insert({ userId: user.id, provider, issuer, subject, seen, refreshToken, checkedAt: now })
    .onConflict(["userId", "provider"])
    .merge();
  if (!identity.groups) return;
  const groups = (await signOnsOf(tx, user.id)).flatMap(
    (each) => (isCurrent(tx, each) && each.seen.groups) || [],
  );
  await followAdminGroups(tx, user, groups);
  await groupsKnown.run(tx, { user, groups });
}

async function followAdminGroups(tx: Parts, user: User, groups: string[]): Promise<void> {
  const isAdmin = isInGroups(groups, tx.settings.get(rules.adminGroups));
  if (isAdmin ? user.isAdmin : !user.isAdminByGroup) return;
  await lockUntilCommit(tx.db, "global admins");
  // The site's last admin stays one.
  if (!isAdmin && (await activeAdmins(tx)).every(({ id }) => id === user.id)) return;
  await tx.db("users").where({ id: user.id }).update({ isAdmin, isAdminByGroup: isAdmin });
  await recordAudit(tx, operator, isAdmin ? "adminByGroup" : "adminNoMoreByGroup", {
    username: user.username,
  });
}

/** The provider no longer has the user, or the site's limits no longer let them in. */
export async function cutOff(tx: Parts, { userId, provider }: SignOn): Promise<void> {
  const { username, vouchedAt } = found(await findUserById(tx, userId));
  await tx.db("signOns").where({ userId, provider }).update({ checkedAt: null, refreshToken: null });
  if (vouchedAt?.getTime() === 0) return;
  await tx
    .db("users")
    .where({ id: userId })
    .update({ vouchedAt: new Date(0) });
  await endAllSessions(tx, userId);
  await recordAudit(tx, operator, "signOnEnded", { username });
}

/** A user who is logged in, and has just proved it, adds a provider's account to their own. */
export function linkAccount(parts: Parts, actor: UserActor, identity: Identity): Promise<void> {
  return withIdentity(parts, identity, async (tx, known) => {
    if (known && known.userId !== actor.id) throw refuse("conflict", "signOn.linkedToAnother");
    const limit = limitAgainst(tx, identity.provider, seenIn(identity, known));
    if (limit) throw new Refusal("forbidden", limit);
    await changingAccess(tx, actor.id, actor, (_tx, user) => vouch(tx, user, identity, known));
    await recordAudit(tx, actor, "signOnLinked", { username: actor.username, name: storable(identity.name) });
  });
}

/** Only an admin, since a user could otherwise keep their access after the provider has removed them. */
export async function unlinkAccount(parts: Parts, actor: Actor, userId: number): Promise<void> {
  requireGlobalAdmin(actor);
  if (userId === actor.id) throw refuse("conflict", "signOn.notYourself");
  await changingAccess(parts, userId, actor, async (tx, { username }) => {
    await tx.db("signOns").where({ userId }).delete();
    await tx.db("users").where({ id: userId }).update({ vouchedAt: null, isAdminByGroup: false });
    await endAllSessions(tx, userId);
    await recordAudit(tx, actor, "signOnUnlinked", { username });
  });
}
