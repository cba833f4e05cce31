// npm run bench -- [compare] [many] [mixed] [neighbours] [operations] [scale]
//   [--seconds 5] [--repeats 3] [--minutes 10] [--warmUp 120] [--workers 1]
// With BENCH_DIR set, Platen's seeded sites are kept in that folder and used again.
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { compare } from "./compare.js";
import { manyWeblogs } from "./many.js";
import { mixedLoad } from "./mixed.js";
import { neighbours } from "./neighbours.js";
import { cacheMegabytes, operations } from "./operations.js";
import { clientLogin, seed, startPlaten } from "./platen.js";
import { makePosts } from "./posts.js";
import { scale } from "./scale.js";
import { startWordPress } from "./wordpress.js";

const defaults = { seconds: "5", repeats: "3", minutes: "10", warmUp: "120", workers: "1" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: "string", default: value }]),
  ),
});
const options = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));

const folder = process.env.BENCH_DIR ?? mkdtempSync(join(tmpdir(), "platen-bench-"));
mkdirSync(folder, { recursive: true });
chmodSync(folder, 0o755);
const posts = makePosts(10_000);

async function printTable(rows) {
  let isFirst = true;
  for await (const row of rows) {
    console.log(`| ${row.join(" | ")} |${isFirst ? `\n${"| --- ".repeat(row.length)}|` : ""}`);
    isFirst = false;
  }
  console.log();
}

/** Each part gets its own copy of the seeded site, as each writes to it. */
function copyOfSite(name) {
  rmSync(join(folder, name), { recursive: true, force: true });
  execFileSync("cp", ["-a", join(folder, "seeded"), join(folder, name)]);
  return join(folder, name);
}

function wordpressIfThere() {
  const wordpress = startWordPress(folder, posts);
  if (!wordpress) console.log("WordPress is skipped: it needs ../shared/peers/wordpress, and root.\n");
  return wordpress;
}

const parts = {
  async compare(login) {
    const wordpress = wordpressIfThere();
    const dataDir = copyOfSite("compare");
    const platen = await startPlaten(dataDir, { WORKERS: values.workers });
    const { repeats, seconds } = options;
    try {
      console.log(`Requests a second: median (range) of runs that take turns, WORKERS=${options.workers}\n`);
      await printTable(compare({ platen, dataDir, login, wordpress, posts }, { repeats, seconds }));
      console.log(`Second start: ${platen.startSeconds.toFixed(2)} s.\n`);
    } finally {
      await platen.stop();
      wordpress?.stop();
    }
  },

  async many() {
    const wordpress = wordpressIfThere();
    const rows = manyWeblogs({ dataDir: copyOfSite("many"), wordpress, posts }, options);
    await printTable(rows).finally(() => wordpress?.stop());
  },

  async mixed(login) {
    const platen = await startPlaten(copyOfSite("mixed"), { TRUST_PROXY: "true" });
    async function* rows() {
      yield [
        "Mixed load, minute",
        "Requests a second",
        "p50 ms",
        "p99 ms",
        "Stale pages",
        "MB with Postgres, less the cache",
        "Cache MB",
      ];
      for (let minute = 1; minute <= options.minutes; minute++) {
        const { rate, p50, p99, stale } = await mixedLoad({ platen, login, posts }, 60);
        const cache = await cacheMegabytes(platen);
        const memory = [platen.megabytes() - cache, cache].map((size) => size.toFixed(0));
        yield [minute, rate.toFixed(0), p50.toFixed(1), p99.toFixed(1), stale, ...memory];
      }
    }
    await printTable(rows()).finally(platen.stop);
  },

  neighbours: () => printTable(neighbours(copyOfSite("neighbours"))),

  operations: (login) => printTable(operations(copyOfSite("operations"), login, posts)),

  scale: (login) => printTable(scale(copyOfSite, login)),
};

try {
  console.log(
    `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
  );
  const seeded = join(folder, "seeded");
  if (!existsSync(seeded)) await seed(seeded, posts);
  const login = await clientLogin(seeded);
  for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) await parts[name](login);
} finally {
  if (!process.env.BENCH_DIR) rmSync(folder, { recursive: true, force: true });
}
