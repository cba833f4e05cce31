import type { Knex } from "knex";
import type { Parts } from "../parts.js";
import { prepared } from "./sql.js";

type Effect = () => Promise<void> | void;

/** Only values that the driver cannot fail to encode, so that any failure is the server's and aborts the transaction. */
type Value = string | number | boolean | Date | null | undefined | Value[];

interface Unfinished {
  /** Statements that were sent ahead. */
  answers: Promise<unknown>[];
  failures: unknown[];
  effects: Effect[];
}

const unfinishedByTransaction = new WeakMap<Knex, Unfinished>();

/** Runs `work` in one transaction. An operation called with `tx` joins it. */
export async function inTransaction<T>(parts: Parts, work: (tx: Parts) => Promise<T>): Promise<T> {
  if (parts.db.isTransaction) return work(parts);
  const unfinished: Unfinished = { answers: [], failures: [], effects: [] };
  const result = await parts.db
    .transaction((db) => {
      unfinishedByTransaction.set(db, unfinished);
      return work({ ...parts, db });
    })
    .finally(async () => {
      await Promise.all(unfinished.answers);
      // After a failure, later statements say only that there was one, and COMMIT rolls back without a word.
      if (unfinished.failures.length > 0) throw unfinished.failures[0];
    });
  for (const effect of unfinished.effects) await effect();
  return result;
}

/**
 * Sends a prepared statement whose rows nobody needs, and goes on without its answer, which saves a round trip.
 * Later statements see what it did. If it fails, so does `inTransaction`. Outside one, it is waited for.
 */
export async function sendAhead(tx: Parts, text: string, values: Value[]): Promise<void> {
  const unfinished = unfinishedByTransaction.get(tx.db);
  const answer = prepared(tx.db, text, values);
  if (unfinished) unfinished.answers.push(answer.catch((error: unknown) => unfinished.failures.push(error)));
  else await answer;
}

/** Runs `effect` once the transaction has committed, or now if there is none. It must not use `tx.db`. */
export async function afterCommit(tx: Parts, effect: Effect): Promise<void> {
  const unfinished = unfinishedByTransaction.get(tx.db);
  if (unfinished) unfinished.effects.push(effect);
  else await effect();
}
