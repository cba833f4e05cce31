import { inTransactionOf } from "../platform/database/transaction.js";
import { found } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";

/**
 * A transaction in the weblog's turn. It takes the weblog before any of its rows, as `deleteWeblog` does, so one
 * waits for the other. If the weblog is gone by then, it is not found.
 */
export const writeInWeblog = <T>(
  parts: Parts,
  weblog: { id: number },
  work: (tx: Parts) => Promise<T>,
): Promise<T> =>
  inTransactionOf(parts, weblog, async (tx) => {
    found(await tx.db("weblogs").where({ id: weblog.id }).forKeyShare().first("id"));
    return work(tx);
  });
