import { requireGlobalAdmin, type Actor } from "../platform/actor.js";
import { lockUntilCommit } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import type { Parts } from "../platform/parts.js";
import { flag, locale, timeZone, validate } from "../platform/validation.js";
import { recordAudit } from "./audit.js";
import { welcome, type Slip } from "./first-login.js";
import { insertUser } from "./insert-user.js";
import { hashPassword, newPassword } from "./passwords.js";
import { emailOrNone, profileFields, username } from "./user-fields.js";
import { hasUsers, type User } from "./user.js";

export const newUser = profileFields.extend({
  username,
  password: newPassword,
  fullName: profileFields.shape.fullName.default(""),
  locale: locale.default("en"),
  timeZone: timeZone.default("UTC"),
});

const madeForSomeone = newUser.extend({ email: emailOrNone.default(""), isAdmin: flag.default(false) });

/** An admin or the operator makes someone's account. A site's first user is always a global admin. */
export async function createUser(parts: Parts, actor: Actor, input: unknown): Promise<User> {
  requireGlobalAdmin(actor);
  const { password, ...fields } = validate(madeForSomeone, input);
  const passwordHash = await hashPassword(password);
  return inTransaction(parts, (tx) => addUser(tx, actor, { ...fields, passwordHash }));
}

/** The same, but its owner chooses the password. There is no slip if they were invited by mail. */
export function createUserWithoutPassword(
  parts: Parts,
  actor: Actor,
  input: unknown,
): Promise<{ user: User; slip: Slip | undefined }> {
  requireGlobalAdmin(actor);
  const fields = validate(madeForSomeone.omit({ password: true }), input);
  return inTransaction(parts, async (tx) => {
    const user = await addUser(tx, actor, fields);
    return { user, slip: await welcome(tx, user) };
  });
}

async function addUser(tx: Parts, actor: Actor, fields: Parameters<typeof insertUser>[1]): Promise<User> {
  const user = await insertUser(tx, {
    ...fields,
    isAdmin: (await isFirstUser(tx)) || fields.isAdmin === true,
  });
  await recordAudit(tx, actor, user.isAdmin ? "adminCreated" : "userCreated", { username: user.username });
  return user;
}

/** The answer holds until the transaction ends. */
export async function isFirstUser(tx: Parts): Promise<boolean> {
  await lockUntilCommit(tx.db, "new user");
  return !(await hasUsers(tx));
}
