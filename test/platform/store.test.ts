import { expect, test } from "vitest";
import { ChangeLog, Store } from "../../src/platform/cache/store.js";
import { systemClock } from "../../src/platform/clock.js";

function newStore() {
  const changes = new ChangeLog(systemClock);
  const store = new Store(changes, 1e9, () => 10_000);
  const keep = (key, scope) => store.obtain(key, async (freshness) => freshness.dependsOn(scope));
  return { changes, store, keep };
}

test("outdated values give their room back long before the store is full", async () => {
  const { changes, store, keep } = newStore();
  await keep("quiet", "weblog:1");
  for (let page = 0; page < 5000; page++) {
    await keep(`busy ${page}`, "weblog:2");
    changes.record("weblog:2");
  }
  expect(store.bytes).toBeLessThan(200 * 10_000);
  expect(store.peek("quiet")).toBeDefined();
});

test("a change is not forgotten, however many others follow it", async () => {
  const { changes, store, keep } = newStore();
  await keep("page", "entry:0");
  for (let id = 0; id < 250_000; id++) changes.record(`entry:${id}`);
  expect(store.peek("page")).toBeUndefined();
  await keep("page", "entry:0");
  expect(store.peek("page")).toBeDefined();
});

test("a crawler that asks once for every page does not push out the pages that readers come back to", async () => {
  const store = new Store(new ChangeLog(systemClock), 1_000_000, () => 10_000);
  let made = 0;
  const read = (key) => store.obtain(key, async () => made++);
  const readHotPages = async () => {
    for (let page = 0; page < 60; page++) await read(`hot ${page}`);
  };
  await readHotPages();
  await readHotPages();
  for (let page = 0; page < 5000; page++) await read(`old ${page}`);
  made = 0;
  await readHotPages();
  expect(made).toBe(0);
  expect(store.bytes).toBeLessThanOrEqual(1_000_000);
});
