import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const script = fileURLToPath(new URL("requests.lua", import.meta.url));

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

/**
 * Requests a second from 16 connections. In `path`, `{n}` stands for a random number up to `count` and `{u}`
 * for one that is never repeated. With `header`, every answer must carry it.
 */
export async function requestsASecond({ origin, path, count = 1, header = "", body = "" }, seconds) {
  const { stdout } = await promisify(execFile)("wrk", [
    ...["-t1", "-c16", `-d${seconds}s`, "--timeout", "30s", "-s", script, origin],
    ...["--", path, String(count), header, body, String(Date.now())],
  ]);
  if (/Non-2xx|Socket errors|wrong answers|\s0 requests in/.test(stdout))
    throw new Error(`${origin}${path} failed under load:\n${stdout}`);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]);
}

/** Runs each side in turn, after a warm-up, and gives each side's rates. */
export async function inTurns(sides, { seconds, repeats, warmUp = seconds * 2 }) {
  const rates = Object.fromEntries(Object.keys(sides).map((name) => [name, []]));
  for (let round = -1; round < repeats; round++) {
    for (const [name, load] of Object.entries(sides)) {
      const rate = await requestsASecond(load, round < 0 ? warmUp : seconds);
      if (round >= 0) rates[name].push(rate);
      // Requests that wrk abandoned are still being answered.
      await fetch(load.origin).then((response) => response.arrayBuffer());
    }
  }
  return rates;
}
