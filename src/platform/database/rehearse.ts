import type { Parts } from "../parts.js";
import { inTransaction } from "./transaction.js";

class Rehearsed<T> extends Error {
  constructor(readonly result: T) {
    super("A rehearsal is always rolled back.");
  }
}

/** Makes a change and rolls it back, so that the operation itself says what it would leave. */
export const rehearse = <T>(parts: Parts, work: (tx: Parts) => Promise<T>): Promise<T> =>
  inTransaction(parts, async (tx) => {
    throw new Rehearsed(await work(tx));
  }).catch((error: unknown) => {
    if (error instanceof Rehearsed) return error.result as T;
    throw error;
  });
