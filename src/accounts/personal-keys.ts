import { timingSafeEqual } from "node:crypto";
import type { UserActor } from "../platform/actor.js";
import type { Parts } from "../platform/parts.js";
import { idFrom } from "../platform/validation.js";
import { loadActor } from "./user.js";

// A personal key lets a feed reader fetch one weblog's feeds, or one file, as its user. It is a signature, so
// nothing is stored, and it gives no right that the user does not have at the moment of the request.

/** What a key opens. With no handle, the site's own feeds. */
export const feedsOf = (handle = ""): string => `feeds ${handle.toLowerCase()}`;
export const fileOf = (handle: string, name: string): string =>
  `file ${handle.toLowerCase()} ${name.normalize()}`;

export const personalKey = ({ signer }: Parts, user: UserActor, keyFor: string): string =>
  `${user.id}-${signer.key(`personal key ${user.id} ${user.keysEnded} ${keyFor}`).slice(0, 27)}`;

/** Every feed address that the user has had stops working, and they get new ones. */
export async function endPersonalKeys({ db }: Parts, userId: number): Promise<void> {
  await db("users").where({ id: userId }).increment("keysEnded");
}

export async function userOfKey(parts: Parts, key: string, keyFor: string): Promise<UserActor | undefined> {
  const user = await loadActor(parts, idFrom(key.split("-")[0]));
  const given = Buffer.from(key);
  const right = Buffer.from(user ? personalKey(parts, user, keyFor) : "");
  return given.length === right.length && timingSafeEqual(given, right) ? user : undefined;
}
