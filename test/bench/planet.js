// Refreshes 1,000 feeds of 50 KB that each answer after 200 ms, while a reader keeps asking for /planet.
// After `npm run build`: node test/bench/planet.js [HOSTS]. It needs Linux, for /proc and for 127.0.0.2 and up.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const FEEDS = 1000;
const HOSTS = Number(process.argv[2] ?? 10);
const PASSWORD = "correct horse battery";
const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const began = Date.now();

function feed(number) {
  const paragraph = (n) =>
    `&lt;p&gt;${"Words of an ordinary weblog entry. ".repeat(11)}&lt;a href="http://site${(number + n) % FEEDS}.example/"&gt;A link&lt;/a&gt;&lt;/p&gt;`;
  const item = (
    n,
  ) => `<item><title>Entry ${n} of ${number}</title><link>/${n}</link><guid>${number}-${n}</guid>
    <pubDate>${new Date(began - (n * FEEDS + number) * 60_000).toUTCString()}</pubDate>
    <description>${[1, 2, 3, 4, 5].map(paragraph).join("")}</description></item>`;
  return `<rss version="2.0"><channel><title>Feed ${number}</title><link>http://site${number}.example/</link>
    ${Array.from({ length: 20 }, (_, n) => item(n)).join("")}</channel></rss>`;
}

let mostAtOneHost = 0;
async function startHost(index) {
  let open = 0;
  const host = createServer(async (req, res) => {
    mostAtOneHost = Math.max(mostAtOneHost, ++open);
    await sleep(200);
    open--;
    res.end(feed(Number(req.url.slice(1))));
  });
  await once(host.listen(0, `127.0.0.${index + 1}`).unref(), "listening");
  return `http://127.0.0.${index + 1}:${host.address().port}`;
}

function platen(args, input = "") {
  const run = promisify(execFile)(process.execPath, [MAIN, ...args], { env });
  run.child.stdin.end(input);
  return run;
}

const cookies = new Map();
async function asAdmin(path, options) {
  const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
  const response = await fetch(new URL(path, site), { redirect: "manual", headers: { cookie }, ...options });
  for (const line of response.headers.getSetCookie()) cookies.set(...line.split(";")[0].split("="));
  return response.text();
}

const tokenOn = async (path) =>
  /name="_token" value="([^"]+)"|_token=([^"]+)"/.exec(await asAdmin(path)).findLast(Boolean);
const post = async (page, action, fields) =>
  asAdmin(action, { method: "POST", body: new URLSearchParams({ ...fields, _token: await tokenOn(page) }) });

// User and system time, which Linux counts in hundredths of a second.
function processorSeconds() {
  const fields = readFileSync(`/proc/${server.pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

async function refresh(label) {
  const usedBefore = processorSeconds();
  const start = performance.now();
  const waits = [];
  await post("/admin/planet", "/admin/planet/tasks/planet-refresh");
  let page;
  do {
    for (let visit = 0; visit < 5; visit++) {
      const asked = performance.now();
      await (await fetch(new URL("/planet", site))).text();
      waits.push(performance.now() - asked);
      await sleep(100);
    }
    page = await asAdmin("/admin/planet");
  } while (page.includes("data-running"));
  const wait = (share) => Math.round(waits.sort((a, b) => a - b)[Math.floor(share * (waits.length - 1))]);
  const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1];
  console.log(
    `${label}: ${((performance.now() - start) / 1000).toFixed(1)} s. ${/[\d,]+ feeds checked.*/.exec(page)}`,
  );
  const used = (processorSeconds() - usedBefore).toFixed(1);
  console.log(`  server: ${used} s of processor time, ${Math.round(peak / 1024)} MB at its peak`);
  console.log(`  at most ${mostAtOneHost} requests at once to one host`);
  console.log(
    `  /planet meanwhile: median ${wait(0.5)} ms, 95th percentile ${wait(0.95)} ms, worst ${wait(1)} ms`,
  );
}

const dataDir = mkdtempSync(join(tmpdir(), "platen-bench-"));
chmodSync(dataDir, 0o755);
const env = {
  PATH: process.env.PATH,
  PORT: "0",
  DATA_DIR: dataDir,
  OUTBOUND_ALLOW: "127.0.0.0/8",
  LOG_LEVEL: "warn",
};
const server = spawn(process.execPath, [MAIN, "serve"], { env, stdio: ["ignore", "pipe", "inherit"] });
let site;
try {
  await new Promise((resolve, reject) => {
    server.stdout.on("data", (chunk) => (site ??= /http:\S+/.exec(chunk)?.[0]) && resolve());
    server.once("exit", () => reject(new Error("The server did not start.")));
  });
  await platen(["user", "add", "admin", "--email", "admin@example.org", "--admin"], PASSWORD);
  await post("/login", "/login", { username: "admin", password: PASSWORD });
  await post("/admin/planet", "/admin/planet", {
    "planet.enabled": true,
    "planet.refreshMinutes": 0,
    "planet.syncMinutes": 0,
  });

  const hosts = await Promise.all(Array.from({ length: HOSTS }, (_, index) => startHost(index)));
  const outlines = Array.from({ length: FEEDS }, (_, n) => `<outline xmlUrl="${hosts[n % HOSTS]}/${n}"/>`);
  const body = new FormData();
  body.append("file", new Blob([`<opml><body>${outlines.join("")}</body></opml>`]), "feeds.opml");
  const upload = "/admin/planet/subscriptions/import";
  await asAdmin(`${upload}?_token=${await tokenOn(upload)}`, { method: "POST", body });

  console.log(`${FEEDS} feeds of ${Math.round(feed(0).length / 1024)} KB on ${HOSTS} hosts`);
  await refresh("First refresh");
  await refresh("Unchanged");
} finally {
  if (server.kill()) await once(server, "exit");
  rmSync(dataDir, { recursive: true, force: true });
}
