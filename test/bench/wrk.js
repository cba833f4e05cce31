import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const script = (name) => fileURLToPath(new URL(name, import.meta.url));

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

const MILLISECONDS = { us: 0.001, ms: 1, s: 1000 };

/** Runs one of the Lua scripts from 16 connections. */
export async function runWrk(origin, seconds, name, args) {
  const { stdout } = await promisify(execFile)("wrk", [
    ...["-t1", "-c16", `-d${seconds}s`, "--timeout", "30s", "--latency", "-s", script(name), origin],
    ...["--", ...args.map(String)],
  ]);
  if (/Non-2xx|Socket errors|wrong answers|\s0 requests in/.test(stdout))
    throw new Error(`${origin} failed under load (${args[0]}):\n${stdout}`);
  const [, p99, unit] = /99%\s+([\d.]+)(\w+)/.exec(stdout);
  return { rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]), p99: p99 * MILLISECONDS[unit] };
}

/**
 * Requests a second. In `path`, `{n}` stands for a random number up to `count` and `{u}` for one that is never
 * repeated. With `header`, every answer must carry it.
 */
export const requestsASecond = async ({ origin, path, count = 1, header = "", body = "" }, seconds) =>
  (await runWrk(origin, seconds, "requests.lua", [path, count, header, body, Date.now()])).rate;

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
