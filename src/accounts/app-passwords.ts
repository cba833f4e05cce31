import { z } from "zod";
import type { UserActor } from "../platform/actor.js";
import { invalidField, notFound } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { line, validate } from "../platform/validation.js";
import { changingAccess } from "./change-access.js";
import { typableSecret, typedSecretHash } from "./passwords.js";
import { requirePassword } from "./profile.js";

const MOST_FOR_ONE_USER = 50;

export interface AppPassword {
  id: number;
  userId: number;
  name: string;
  hash: string;
  createdAt: Date;
  lastUsedAt: Date | null;
}

export const listAppPasswords = (parts: Parts, actor: UserActor): Promise<AppPassword[]> =>
  parts.db<AppPassword>("appPasswords").where({ userId: actor.id }).orderBy("id");

/** Makes a password for one blog client. Only its hash is kept, so this is the one time it is seen. */
export async function createAppPassword(
  parts: Parts,
  actor: UserActor,
  input: unknown,
): Promise<{ name: string; password: string }> {
  const { name } = validate(z.object({ name: line(100).min(1) }), input);
  await requirePassword(parts, actor, input, "passwordForClient");
  const password = typableSecret(6);
  await changingAccess(parts, actor.id, actor, async (tx) => {
    const others = await listAppPasswords(tx, actor);
    if (others.some((each) => each.name === name)) throw invalidField("name", "appPasswords.nameTaken");
    if (others.length >= MOST_FOR_ONE_USER)
      throw invalidField("name", "appPasswords.tooMany", { limit: MOST_FOR_ONE_USER });
    await tx
      .db("appPasswords")
      .insert({ userId: actor.id, name, hash: typedSecretHash(password), createdAt: tx.clock.now() });
  });
  return { name, password };
}

export async function revokeAppPassword(parts: Parts, actor: UserActor, id: number): Promise<void> {
  await changingAccess(parts, actor.id, actor, async ({ db }) => {
    if ((await db("appPasswords").where({ id, userId: actor.id }).delete()) === 0) throw notFound();
  });
}
