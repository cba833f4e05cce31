import type { Knex } from "knex";
import type { Parts } from "../parts.js";
import { Turns, type Owner } from "../workers/turns.js";
import { isCollision, refusingCollision } from "./collisions.js";

type Effect = () => Promise<void> | void;

const effectsByTransaction = new WeakMap<Knex, Effect[]>();

const MOST_TRIES = 3;

// Half of the connections, so that a weblog whose writers all wait for one lock leaves the rest to the others.
const writers = new Turns({ atOnce: Infinity, each: 4 });

/**
 * Runs `work` in one transaction. An operation called with `tx` joins it. After a collision with another write it
 * runs again, and in the end is refused. So what a rollback cannot undo goes last, or in `afterCommit`.
 */
export const inTransaction = <T>(parts: Parts, work: (tx: Parts) => Promise<T>): Promise<T> =>
  commit(parts, work, (attempt) => attempt());

/** The same, for what a weblog's writers may send many of at once. */
export const inTransactionOf = <T>(
  parts: Parts,
  weblog: Owner,
  work: (tx: Parts) => Promise<T>,
): Promise<T> => commit(parts, work, (attempt) => writers.within(weblog, attempt));

async function commit<T>(
  parts: Parts,
  work: (tx: Parts) => Promise<T>,
  inTurn: (attempt: () => Promise<T>) => Promise<T>,
): Promise<T> {
  if (parts.db.isTransaction) return work(parts);
  for (let tries = 1; ; tries++) {
    const effects: Effect[] = [];
    let result: T;
    try {
      result = await inTurn(() =>
        parts.db.transaction((db) => {
          effectsByTransaction.set(db, effects);
          return work({ ...parts, db });
        }),
      );
    } catch (err) {
      if (!isCollision(err)) throw err;
      if (tries < MOST_TRIES) continue;
      parts.log.warn({ err }, "A write kept colliding with another");
      throw refusingCollision(err);
    }
    for (const effect of effects) await effect();
    return result;
  }
}

/** Runs `effect` once the transaction has committed, or now if there is none. It must not use `tx.db`. */
export async function afterCommit(tx: Parts, effect: Effect): Promise<void> {
  const effects = effectsByTransaction.get(tx.db);
  if (effects) effects.push(effect);
  else await effect();
}
