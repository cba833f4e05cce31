import { setTimeout as sleep } from "node:timers/promises";
import { requireGlobalAdmin, type Actor } from "../platform/actor.js";
import { SECOND } from "../platform/clock.js";
import { found, refuse } from "../platform/errors.js";
import { runTask } from "../platform/jobs/tasks.js";
import type { Parts } from "../platform/parts.js";
import { isEnabled } from "./settings.js";
import { planetTasks, refreshTask } from "./tasks.js";

// Long enough for a small Planet to show its result on the very next page.
const PATIENCE = 2 * SECOND;

const servers = new WeakMap<Parts, { stopping: AbortController; runs: Set<Promise<unknown>> }>();

/** Lets a server run tasks that admins start. Returns the function that ends those runs. */
export function hostStartedTasks(parts: Parts): () => Promise<void> {
  const server = { stopping: new AbortController(), runs: new Set<Promise<unknown>>() };
  servers.set(parts, server);
  return async () => {
    server.stopping.abort();
    await Promise.all(server.runs);
  };
}

/** Starts one of the Planet's tasks now, unless it is running. It goes on after this returns. */
export async function startTask(parts: Parts, actor: Actor, name: string): Promise<void> {
  requireGlobalAdmin(actor);
  const task = found(planetTasks.find((each) => each.name === name));
  if (!isEnabled(parts)) throw refuse("conflict", "planet.isOff");
  const { stopping, runs } = found(servers.get(parts));
  // An admin who asks wants the failing feeds tried too.
  if (task === refreshTask)
    await parts.db("planetSubscriptions").whereNotNull("retryAt").update({ retryAt: null });
  const run: Promise<unknown> = runTask(parts, task, stopping.signal)
    .catch((err: unknown) => parts.log.warn({ err, task: name }, "A task could not start"))
    .finally(() => runs.delete(run));
  runs.add(run);
  await Promise.race([run, sleep(PATIENCE, undefined, { ref: false })]);
}
