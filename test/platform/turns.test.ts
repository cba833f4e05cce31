import { setImmediate as settle } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { runFormatJob } from "../../src/formatting/run-format-job.js";
import { Turns } from "../../src/platform/workers/turns.js";
import { WorkerPool } from "../../src/platform/workers/worker-pool.js";
import { withPictures } from "../../src/uploads/pictures/picture-work.js";

/** Work that lasts until it is ended by its name, whose first letter is its owner. */
function jobsOf(within) {
  const began = [];
  const endings = new Map();
  const work = (name) => () => (began.push(name), new Promise((end) => endings.set(name, end)));
  return {
    began,
    add: (...names) => (names.forEach((name) => void within(name[0], work(name))), settle()),
    end: (name) => (endings.get(name)(), settle()),
  };
}

test("one owner never fills the places, and those who wait go round", async () => {
  const turns = new Turns({ atOnce: 2, each: 1 });
  const { began, add, end } = jobsOf((owner, work) => turns.within(owner, work));
  await add("a1", "a2", "a3");
  expect(began).toEqual(["a1"]);
  await add("b1", "b2", "c1", "d1");
  expect(began).toEqual(["a1", "b1"]);
  for (const name of ["a1", "b1", "c1", "d1", "a2"]) await end(name);
  expect(began).toEqual(["a1", "b1", "c1", "d1", "a2", "b2", "a3"]);
});

test("work that fails gives its turn back", async () => {
  const turns = new Turns({ atOnce: 2, each: 1 });
  await expect(turns.within({ id: 1 }, () => Promise.reject(new Error("No")))).rejects.toThrow("No");
  expect(await turns.within({ id: 1 }, async () => "next")).toBe("next");
});

test("a pool that one owner could fill cannot be made", () => {
  expect(() => new WorkerPool("any", { threads: 1, deadline: 1 })).toThrow("every place");
});

test("a weblog's pictures do not keep another's waiting", async () => {
  const { began, add, end } = jobsOf(withPictures);
  await add("a1", "a2", "b1");
  await vi.waitFor(() => expect(began).toEqual(["a1", "b1"]), 10_000);
  for (const name of ["a1", "b1", "a2"]) await end(name);
});

test("a weblog's huge texts are formatted one after another, on one thread", async () => {
  const ask = vi.spyOn(WorkerPool.prototype, "ask");
  onTestFinished(() => ask.mockRestore());
  const source = { format: "html", plugins: [], summary: "", text: "Tulips ".repeat(30_000) };
  await Promise.all([1, 2, 3].map(() => runFormatJob({ id: 1 }, { wanted: "dropped", source })));
  expect(ask).toHaveBeenCalledTimes(3);
  expect(new Set(ask.mock.calls.map(([worker]) => worker)).size).toBe(1);
});
