import { setTimeout as sleep } from "node:timers/promises";
import { cacheMegabytes } from "./operations.js";
import { addFullWeblogs, startPlaten, withParts } from "./platen.js";
import { median, requestsASecond, runWrk } from "./wrk.js";

const WEBLOGS = 2000;
const ENTRIES = 25;

const sites = {
  "Default settings": {},
  "CACHE_SIZE_MB=16": { env: { CACHE_SIZE_MB: "16" } },
};

/** Rows of the load of many weblogs' readers, which takes turns with WordPress's uncached permalink. */
export async function* manyWeblogs({ dataDir, wordpress, posts }, { seconds, repeats, warmUp }) {
  await withParts(dataDir, (parts) => addFullWeblogs(parts, WEBLOGS, ENTRIES));
  const theirs = wordpress && { origin: wordpress.uncached, path: "/post-{n}/", count: posts.length };
  if (theirs) await requestsASecond(theirs, seconds);
  yield [
    "Many weblogs",
    "Requests a second",
    "p99 ms",
    "WordPress",
    "Ratio",
    "Peak MB with Postgres",
    "Cache MB",
  ];
  for (const [name, { env }] of Object.entries(sites)) {
    const platen = await startPlaten(dataDir, env);
    let peak = 0;
    const watch = setInterval(() => (peak = Math.max(peak, platen.megabytes())), 5000);
    try {
      let seed = 0;
      const load = (time) => runWrk(platen.origin, time, "many-weblogs.lua", [WEBLOGS, ENTRIES, ++seed]);
      await load(warmUp);
      const rounds = [];
      for (let round = 0; round < repeats; round++) {
        const ours = await load(seconds * 2);
        const peer = theirs ? await requestsASecond(theirs, seconds) : NaN;
        rounds.push({ ...ours, peer, ratio: ours.rate / peer });
        // WordPress still works on the requests that wrk abandoned.
        await sleep(1000);
      }
      const of = (field, digits = 0) => median(rounds.map((round) => round[field])).toFixed(digits);
      yield [
        name,
        of("rate"),
        of("p99", 1),
        theirs ? of("peer", 1) : "–",
        theirs ? of("ratio") : "–",
        peak.toFixed(0),
        (await cacheMegabytes(platen)).toFixed(0),
      ];
    } finally {
      clearInterval(watch);
      await platen.stop();
    }
  }
}
