import type { UserActor } from "../../../platform/actor.js";
import { SECOND } from "../../../platform/clock.js";
import type { Parts } from "../../../platform/parts.js";
import type { OnProgress } from "./load-roster.js";

// A roster is loaded within its request, so that its passwords and codes are stored nowhere. The page that waits for
// the answer asks how far it has come, and may ask another process.

interface Progress {
  step: string;
  done: number;
  total: number;
}

export const progressOf = ({ db }: Parts, actor: UserActor): Promise<Progress | undefined> =>
  db("rosterProgress").where({ userId: actor.id }).first("step", "done", "total");

export async function showingProgress<T>(
  { db, log }: Parts,
  { id: userId }: UserActor,
  work: (onProgress: OnProgress) => Promise<T>,
): Promise<T> {
  const logged = (err: unknown): void => log.warn({ err }, "A roster's progress could not be stored");
  let writing: Promise<unknown> = Promise.resolve();
  let shownAt = performance.now();
  try {
    return await work((step, done, total) => {
      if (performance.now() - shownAt < SECOND / 2) return;
      shownAt = performance.now();
      const row = { userId, step, done, total };
      writing = writing
        .then(() => db("rosterProgress").insert(row).onConflict("userId").merge())
        .catch(logged);
    });
  } finally {
    await writing.then(() => db("rosterProgress").where({ userId }).delete()).catch(logged);
  }
}
