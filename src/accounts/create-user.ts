import type { z } from "zod";
import { operator, requireGlobalAdmin, type Actor } from "../platform/actor.js";
import { announceChange } from "../platform/cache/changes.js";
import { lockUntilCommit, onlyRow } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import type { Parts } from "../platform/parts.js";
import { clientOf, countAttempt } from "../platform/rate-limit.js";
import { siteAbsoluteUrl } from "../platform/settings/core-settings.js";
import { changeSiteSettings } from "../platform/settings/site-settings.js";
import { flag, locale, timeZone, validate } from "../platform/validation.js";
import { hashPassword, newPassword } from "./passwords.js";
import { profileFields, refuseIfTaken, username } from "./user-fields.js";
import { hasUsers, type User } from "./user.js";

const signUps = { name: "sign-ups", attempts: 20, minutes: 60 };

const newUser = profileFields.extend({
  username,
  password: newPassword,
  fullName: profileFields.shape.fullName.default(""),
  locale: locale.default("en"),
  timeZone: timeZone.default("UTC"),
});

export interface Arrival {
  address: string | undefined;
  /** Where the visitor reached the site. The first user's becomes `site.absoluteUrl`. */
  siteUrl: string;
}

/** A visitor makes their own account. */
export async function register(parts: Parts, arrival: Arrival, input: unknown): Promise<User> {
  const fields = validate(newUser, input);
  await countAttempt(parts, signUps, clientOf(arrival.address));
  return insertUser(parts, { ...fields, isAdmin: false }, arrival.siteUrl);
}

/** An admin or the operator makes someone's account. */
export async function createUser(parts: Parts, actor: Actor, input: unknown): Promise<User> {
  requireGlobalAdmin(actor);
  return insertUser(parts, validate(newUser.extend({ isAdmin: flag.default(false) }), input));
}

async function insertUser(
  parts: Parts,
  { password, ...fields }: z.output<typeof newUser> & { isAdmin: boolean },
  siteUrl?: string,
): Promise<User> {
  const passwordHash = await hashPassword(password);
  return inTransaction(parts, async (tx) => {
    await lockUntilCommit(tx.db, "new user");
    const isFirst = !(await hasUsers(tx));
    const row = {
      ...fields,
      fullName: fields.fullName || fields.username,
      isAdmin: fields.isAdmin || isFirst,
      passwordHash,
      createdAt: tx.clock.now(),
    };
    const user = onlyRow(await tx.db<User>("users").insert(row).returning("*").catch(refuseIfTaken));
    if (isFirst) await announceChange(tx, "site");
    if (isFirst && siteUrl && !tx.settings.get(siteAbsoluteUrl)) {
      await changeSiteSettings(tx, operator, { [siteAbsoluteUrl.key]: siteUrl });
    }
    return user;
  });
}
