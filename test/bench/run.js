// npm run bench -- [compare] [mixed] [operations] [scale] [--seconds 5] [--repeats 3] [--minutes 10] [--workers 1]
// With BENCH_DIR set, Platen's seeded sites are kept in that folder and used again.
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { compare } from "./compare.js";
import { mixedLoad } from "./mixed.js";
import { operations } from "./operations.js";
import { clientLogin, seed, startPlaten } from "./platen.js";
import { makePosts } from "./posts.js";
import { scale } from "./scale.js";
import { startWordPress } from "./wordpress.js";
import { requestsASecond } from "./wrk.js";

const defaults = { seconds: "5", repeats: "3", minutes: "10", workers: "1" };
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

const parts = {
  async compare(login) {
    const wordpress = startWordPress(folder, posts);
    if (!wordpress) console.log("WordPress is skipped: it needs ../shared/peers/wordpress, and root.\n");
    const platen = await startPlaten(copyOfSite("compare"), { WORKERS: values.workers });
    try {
      console.log(`Requests a second: median (range) of runs that take turns, WORKERS=${options.workers}\n`);
      await printTable(compare({ platen, login, wordpress, posts }, options));
      console.log(
        `Second start: ${platen.startSeconds.toFixed(2)} s. Memory with Postgres afterwards: ${platen.megabytes().toFixed(0)} MB.`,
      );
      await requestsASecond(
        { origin: platen.origin, path: "/page/bench/entry/post-{n}", count: posts.length },
        30,
      );
      console.log(
        `With the cache filled by 30 s of reads over all entries: ${platen.megabytes().toFixed(0)} MB.\n`,
      );
    } finally {
      await platen.stop();
      wordpress?.stop();
    }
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
        "MB with Postgres",
      ];
      for (let minute = 1; minute <= options.minutes; minute++) {
        const { rate, p50, p99, stale } = await mixedLoad({ platen, login, posts }, 60);
        yield [minute, rate.toFixed(0), p50.toFixed(1), p99.toFixed(1), stale, platen.megabytes().toFixed(0)];
      }
    }
    await printTable(rows()).finally(platen.stop);
  },

  operations: (login) => printTable(operations(copyOfSite("operations"), login, posts)),

  scale: () => printTable(scale(copyOfSite)),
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
