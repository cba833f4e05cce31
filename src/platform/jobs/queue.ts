import { fromNow, MINUTE } from "../clock.js";
import { sql } from "../database/sql.js";
import { errorText } from "../errors.js";
import type { Parts } from "../parts.js";
import type { Task } from "./tasks.js";

// A claimed job that is neither done nor failed by then was lost in a crash, and is claimed again.
const LEASE = 10 * MINUTE;

/** A failure that another attempt cannot mend. */
export class PermanentFailure extends Error {}

export interface Queue<Payload> {
  name: string;
  /** Minutes to wait after each failed attempt; after the last of them the job is marked failed. */
  retryMinutes: number[];
  concurrency: number;
  perform(parts: Parts, payload: Payload): Promise<void>;
}

/** Adds slow work as a row, in the transaction that causes it. Jobs with one `key` wait only once. */
export async function enqueue<Payload>(
  tx: Parts,
  queue: Queue<Payload>,
  payload: Payload,
  { key, notBefore }: { key?: string; notBefore?: Date } = {},
): Promise<void> {
  await sql(
    tx.db,
    `insert into jobs (queue, key, payload, run_at) values ($1, $2, $3, $4)
     on conflict (queue, key) where attempts = 0 do update set payload = $3, run_at = $4`,
    [queue.name, key, JSON.stringify(payload), notBefore ?? tx.clock.now()],
  );
}

/** The task that works a queue, within seconds of a job coming due. */
export const queueTask = <Payload>(queue: Queue<Payload>): Task => ({
  name: queue.name,
  everyMinutes: () => 60,
  hasWork: async ({ db, clock }) =>
    Boolean(
      await db("jobs")
        .where({ queue: queue.name, failedAt: null })
        .where("runAt", "<=", clock.now())
        .first("id"),
    ),
  async run(parts, stopping) {
    let count = 0;
    const work = async (): Promise<void> => {
      while (!stopping.aborted && (await performNext(parts, queue))) count++;
    };
    await Promise.all(Array.from({ length: queue.concurrency }, work));
    return `${count} tried`;
  },
});

async function performNext<Payload>(parts: Parts, queue: Queue<Payload>): Promise<boolean> {
  const { db, clock } = parts;
  const [job] = await sql<{ id: number; payload: Payload; attempts: number }>(
    db,
    `update jobs set attempts = attempts + 1, run_at = $3
     where id = (select id from jobs where queue = $1 and failed_at is null and run_at <= $2
                 order by run_at, id limit 1 for update skip locked)
     returning id, payload, attempts`,
    [queue.name, clock.now(), fromNow(clock, LEASE)],
  );
  if (!job) return false;
  try {
    await queue.perform(parts, job.payload);
    await db("jobs").where({ id: job.id }).delete();
  } catch (error) {
    const wait = error instanceof PermanentFailure ? undefined : queue.retryMinutes[job.attempts - 1];
    const next = wait === undefined ? { failedAt: clock.now() } : { runAt: fromNow(clock, wait * MINUTE) };
    await db("jobs")
      .where({ id: job.id })
      .update({ ...next, lastError: errorText(error).slice(0, 1000) });
  }
  return true;
}
