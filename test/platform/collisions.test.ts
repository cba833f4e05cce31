import { expect, vi } from "vitest";
import { addCategory, deleteCategory } from "../../src/entries/categories/edit-categories.js";
import { saveEntry } from "../../src/entries/save-entry.js";
import { operator } from "../../src/platform/actor.js";
import { sql } from "../../src/platform/database/sql.js";
import { afterCommit, inTransaction } from "../../src/platform/database/transaction.js";
import { deleteWeblog } from "../../src/weblogs/delete-weblog.js";
import { describeFault } from "../../src/xmlrpc/faults.js";
import { test } from "../support/site.js";

const WAITING =
  "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";

const untilWaiting = ({ parts }, count = 1) =>
  vi.waitFor(async () => expect(await sql(parts.db, WAITING)).toHaveLength(count), 10_000);

/** Does `first`, and commits it only once `second` waits for it. Gives what `second` gives or throws. */
async function overlap(site, first, second) {
  let outcome;
  await inTransaction(site.parts, async (tx) => {
    await first(tx);
    outcome = second().catch((error) => error);
    await untilWaiting(site);
  });
  return outcome;
}

test("a category's deletion and a save into it wait for each other", async ({ site }) => {
  const { parts } = site;
  const { weblog } = await site.blogger("ada");
  const add = async (name) => (await addCategory(parts, operator, weblog, { name })).id;
  const [moveTo, one, two, three] = await Promise.all(["Kept", "1", "2", "3"].map(add));
  const save =
    (fields) =>
    (tx = parts) =>
      saveEntry(tx, operator, weblog, { title: "Tulips", ...fields });
  const remove =
    (id) =>
    (tx = parts) =>
      deleteCategory(tx, operator, weblog, id, { moveTo });

  expect(await overlap(site, save({ categoryId: one }), remove(one))).toBeUndefined();
  expect(await parts.db("entries").select("categoryId")).toEqual([{ categoryId: moveTo }]);
  expect(await overlap(site, remove(two), save({ categoryId: two }))).toMatchObject({
    fields: { categoryId: { key: "invalid.choice" } },
  });
  const { id } = await save({ categoryId: three })();
  expect(await overlap(site, remove(three), save({ id, text: "Red" }))).toMatchObject({
    categoryId: moveTo,
    text: "Red",
  });
});

test("saves that wait for their weblog's deletion hold nothing that it or others need", async ({ site }) => {
  const { parts } = site;
  const ada = await site.blogger("ada");
  const bob = await site.blogger("bob");
  let saves;
  await inTransaction(parts, async (tx) => {
    await tx.db("weblogs").where({ id: ada.weblog.id }).forUpdate();
    const save = () => saveEntry(parts, operator, ada.weblog, { title: "Late" }).catch((error) => error.kind);
    saves = Promise.all(Array.from({ length: 10 }, save));
    await untilWaiting(site, 4);
    await bob.publish({ title: "Next door" });
    await tx.db("categories").where({ weblogId: ada.weblog.id }).forUpdate().noWait();
    await deleteWeblog(tx, operator, ada.weblog, { handle: "ada" });
  });
  expect(await saves).toEqual(Array(10).fill("notFound"));
});

test("a transaction that collides runs again, and in the end is plainly refused", async ({ site }) => {
  const { parts } = site;
  const collide = (db, code) => sql(db, `do $$ begin raise using errcode = '${code}'; end $$`);
  const effect = vi.fn();
  let tries = 0;
  await inTransaction(parts, async (tx) => {
    await afterCommit(tx, effect);
    if (++tries === 1) await collide(tx.db, "deadlock_detected");
  });
  expect([tries, effect.mock.calls.length]).toEqual([2, 1]);

  const refusal = { status: 409, reason: { key: "load.changedMeanwhile" } };
  await expect(inTransaction(parts, (tx) => collide(tx.db, "foreign_key_violation"))).rejects.toMatchObject(
    refusal,
  );
  const lone = await collide(parts.db, "foreign_key_violation").catch((error) => error);
  expect(describeFault(parts.config, (key) => key, lone)).toEqual([1000, "load.changedMeanwhile"]);
});
