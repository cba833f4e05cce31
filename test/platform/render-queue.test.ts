import { EventEmitter } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { RenderQueue } from "../../src/platform/http/render-queue.js";

test("strangers' pages are made a few at once, and neither a download nor a slow one keeps its place", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const queue = new RenderQueue();
  const begun = [];
  const responses = [..."abcdefgh"].map((name) => {
    const response = Object.assign(new EventEmitter(), { req: { socket: { destroyed: name === "b" } } });
    queue.add(response, () => begun.push(name));
    return response;
  });
  async function begunAfter(act) {
    act();
    for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
    return begun.join("");
  }
  expect(await begunAfter(() => {})).toBe("acd");
  expect(await begunAfter(() => ["prefinish", "close"].map((event) => responses[0].emit(event)))).toBe(
    "acde",
  );
  expect(await begunAfter(() => responses[2].emit("pipe"))).toBe("acdef");
  expect(await begunAfter(() => vi.advanceTimersByTime(20))).toBe("acdefgh");
});
