import { expect, vi } from "vitest";
import { sql } from "../../src/platform/database/sql.js";
import { afterCommit, inTransaction, sendAhead } from "../../src/platform/database/transaction.js";
import { test } from "../support/site.js";

const ADD = "insert into numbers values ($1)";

async function withNumbers({ parts }) {
  await sql(parts.db, "create table numbers (n integer primary key)");
  return (db = parts.db) => db("numbers").orderBy("n").pluck("n");
}

test("statements sent ahead run in order, and are stored when the transaction returns", async ({ site }) => {
  const numbers = await withNumbers(site);
  await inTransaction(site.parts, async (tx) => {
    await sendAhead(tx, ADD, [1]);
    await sendAhead(tx, "update numbers set n = n + $1", [1]);
    expect(await numbers(tx.db)).toEqual([2]);
    await sendAhead(tx, ADD, [3]);
  });
  expect(await numbers()).toEqual([2, 3]);
});

test.for([
  ["as the last", () => undefined],
  ["before another", (tx) => sendAhead(tx, "delete from numbers where n = $1", [7])],
  ["before one that is waited for", (tx) => sql(tx.db, "select 1")],
])(
  "a statement sent ahead that fails %s fails the transaction with its own error",
  async ([, next], { site }) => {
    const numbers = await withNumbers(site);
    const effect = vi.fn();
    const add = (second) =>
      inTransaction(site.parts, async (tx) => {
        await afterCommit(tx, effect);
        await sendAhead(tx, ADD, [1]);
        await sendAhead(tx, ADD, [second]);
        await next(tx);
      });
    await expect(add(1)).rejects.toMatchObject({ constraint: "numbers_pkey" });
    expect(effect).not.toHaveBeenCalled();
    expect(await numbers()).toEqual([]);

    await add(2);
    expect(await numbers()).toEqual([1, 2]);
  },
);

test("a transaction whose connection ends under a statement sent ahead fails", async ({ site }) => {
  const numbers = await withNumbers(site);
  const work = inTransaction(site.parts, async (tx) => {
    await sendAhead(tx, ADD, [1]);
    await sendAhead(tx, "select pg_terminate_backend(pg_backend_pid())", []);
  });
  await expect(work).rejects.toMatchObject({ code: "57P01" });
  expect(await numbers()).toEqual([]);
});

test("the driver does not hold back a statement until the last is answered", async ({ site }) => {
  const isPipelined = async (tx) => (await tx.db.client.acquireConnection()).pipeline;
  expect(await inTransaction(site.parts, isPipelined)).toBe(true);
});
