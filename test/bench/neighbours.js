import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import sharp from "sharp";
import { createUser } from "../../dist/accounts/create-user.js";
import { addCategory } from "../../dist/entries/categories/edit-categories.js";
import { saveEntry } from "../../dist/entries/save-entry.js";
import { operator } from "../../dist/platform/actor.js";
import { writeCall } from "../../dist/platform/xmlrpc/write-message.js";
import { createWeblog } from "../../dist/weblogs/create-weblog.js";
import { findWeblog } from "../../dist/weblogs/weblog.js";
import { startPlaten, withParts } from "./platen.js";

const PASSWORD = "bench-password";
const MB = 1024 * 1024;
const PAUSE_MS = 30;
const QUIET_MS = 2000;

const PARAGRAPH = `<p>${"The tulips are out, and it's <em>warm</em> enough to sit by them. ".repeat(8)}</p>\r\n`;
const repeated = (text, length) => text.repeat(Math.ceil(length / text.length)).slice(0, length);

function noise(width, height) {
  const create = { width, height, channels: 3, noise: { type: "gaussian", mean: 128, sigma: 30 } };
  return sharp({ create });
}

/** Adds the weblog "neighbour" with a user of its own, and gives "bench" 50,000 bookmarks and categories to delete. */
async function prepare(parts) {
  const user = await createUser(parts, operator, {
    username: "neighbour",
    email: "neighbour@example.org",
    password: PASSWORD,
  });
  const neighbour = await createWeblog(parts, operator, user.id, { handle: "neighbour", title: "Next door" });
  const entry = { title: "Tulips", text: repeated(PARAGRAPH, 4000), status: "published" };
  await saveEntry(parts, operator, neighbour, entry);
  const weblog = await findWeblog(parts, "bench");
  await parts.db.raw(
    `insert into bookmarks (weblog_id, name, description, url, feed_url, priority, weight)
     select ?, 'Site ' || n, 'A site worth reading', 'https://example.org/' || n, '', 100, 0
     from generate_series(1, 50000) n`,
    [weblog.id],
  );
  const categoryIds = [];
  for (let number = 0; number <= 16; number++)
    categoryIds.push((await addCategory(parts, operator, weblog, { name: `Passing ${number}` })).id);
  return categoryIds;
}

/** Someone who is logged in to the weblog of their own name. Requests give their status. */
async function blogger(origin, username) {
  const cookieOf = (response) => response.headers.getSetCookie()[0].split(";")[0];
  const tokenOf = async (response) => /name="_token" value="([^"]+)"/.exec(await response.text())[1];
  const form = await fetch(`${origin}/login`);
  const login = await fetch(`${origin}/login`, {
    method: "POST",
    body: new URLSearchParams({ _token: await tokenOf(form), username, password: PASSWORD }),
    headers: { cookie: cookieOf(form) },
    redirect: "manual",
  });
  const editor = `${origin}/editor/weblogs/${username}`;
  const headers = { cookie: cookieOf(login) };
  headers["X-Form-Token"] = await tokenOf(await fetch(`${editor}/entries/new`, { headers }));

  const send = (path, body, more) =>
    statusOf(`${editor}/${path}`, { method: "POST", body, headers: { ...headers, ...more } });
  const sendForm = (path, body) => send(path, body, { "Content-Type": "application/x-www-form-urlencoded" });
  return {
    sendForm,
    submit: (path, fields) => sendForm(path, encode(fields)),
    upload(name, bytes) {
      const body = new FormData();
      body.append("files", new Blob([bytes]), name);
      return send("files", body, { Accept: "application/json" });
    },
  };
}

const encode = (fields) => Buffer.from(String(new URLSearchParams(fields)));

async function statusOf(url, options) {
  const response = await fetch(url, { redirect: "manual", ...options });
  await response.body?.pipeTo(new WritableStream());
  return response.status;
}

/** Each gives the statuses that it got. What is slow to make is made here, as it would hold up the measuring. */
async function heavyActs(origin, bench, [moveTo, ...doomed]) {
  const photo = await (
    await noise(1000, 750).toFormat("png").toBuffer().then(sharp)
  )
    .resize(4000, 3000)
    .withExif({ IFD0: { Make: "Camera" } })
    .jpeg()
    .toBuffer();
  const entry = (fields) => encode({ title: "Heavy", status: "draft", format: "html", ...fields });
  const save = (body) => bench.sendForm("entries/new", body);
  const table = { format: "markdown", text: `| a | b |\n|---|---|\n${repeated("| tulip | 12 |\n", MB)}` };
  const tableSave = entry(table);
  const tableAutosave = entry({ ...table, requestKey: "t", version: 1, edits: 1 });
  const wordList = entry({
    format: "markdown",
    text: `\`\`\`csharp\n${repeated("tulip\n", 30_000)}\n\`\`\``,
  });
  const long = entry({ status: "published", text: repeated(PARAGRAPH, 4 * MB) });
  const tooLong = entry({ text: repeated(PARAGRAPH.trim(), 5 * MB + 1) });
  const post = { title: "Long", description: "Tulips" };
  const call = (name) => writeCall("metaWeblog.newPost", [name, name, PASSWORD, post, false]).padEnd(2 * MB);
  const inTurn = async (count, act) => {
    const statuses = [];
    for (let number = 0; number < count; number++) statuses.push(await act(number));
    return statuses.flat();
  };
  const together = (count, act) => Promise.all(Array.from({ length: count }, (_, number) => act(number)));

  return {
    "Twelve 12-megapixel photos, uploaded and fetched 1920 wide": async () => [
      ...(await together(12, (number) => bench.upload(`photo-${number}.jpg`, photo))),
      ...(await together(12, (number) => statusOf(`${origin}/resources/bench/photo-${number}.jpg?w=1920`))),
    ],
    "Autosave and Save of a 1 MB Markdown table at once": () =>
      Promise.all([bench.sendForm("autosave", tableAutosave), save(tableSave)]),
    "Two saves of a 30 KB word list as C#": () => together(2, () => save(wordList)),
    "Preview and Save of 4 MB": async () => [await bench.sendForm("entry-preview", long), await save(long)],
    "Saving one byte more than 5 MB": async () => [await save(tooLong)],
    async "Two XML-RPC calls of 2 MB stall, and the neighbour sends one"() {
      const stalled = [1, 2].map(() => request(`${origin}/xmlrpc`, { method: "POST" }).on("error", () => {}));
      for (const each of stalled) each.write(call("bench").slice(0, 1.5 * MB));
      await sleep(500);
      const options = { method: "POST", body: call("neighbour"), signal: AbortSignal.timeout(3000) };
      const status = await statusOf(`${origin}/xmlrpc`, options).catch(() => "none");
      for (const each of stalled) each.destroy();
      return [status];
    },
    "Ten saves with Bookmark Linker and 50,000 bookmarks": () =>
      inTurn(10, () => save(entry({ text: "See Site 7.", plugins: "bookmarkLinker" }))),
    "Deleting 16 categories, each under a post": () =>
      inTurn(doomed.length, (number) =>
        Promise.all([
          save(entry({ status: "published", text: "Hello", categoryId: doomed[number] })),
          sleep(number % 8).then(() => bench.submit(`categories/${doomed[number]}/delete`, { moveTo })),
        ]),
      ),
    async "Deleting a weblog of 10,000 entries under eight writers"() {
      let isDone = false;
      const writers = together(8, async () => {
        const statuses = [];
        for (; !isDone; await sleep(200)) statuses.push(await save(entry({ text: "Hello" })));
        return statuses;
      });
      await sleep(200);
      const status = await bench
        .submit("settings/delete", { handle: "bench" })
        .finally(() => (isDone = true));
      return [status, ...(await writers).flat()];
    },
  };
}

/** The neighbour's page, save and upload. Each is new every time, so that nothing comes from a cache. */
async function everydayActs(origin, neighbour) {
  const picture = await noise(200, 150).jpeg().toBuffer();
  const entry = encode({
    title: "Notes",
    status: "draft",
    format: "html",
    text: repeated(PARAGRAPH, 40_000),
  });
  let count = 0;
  return [
    () => statusOf(`${origin}/page/neighbour?v=${++count}`),
    () => neighbour.sendForm("entries/new", entry),
    () => neighbour.upload(`small-${++count}.jpg`, picture),
  ];
}

/** Repeats the everyday acts side by side for as long as `work` lasts, and gives the slowest time of each. */
async function slowestDuring(acts, work) {
  let isDone = false;
  const repeat = async (act) => {
    let slowest = 0;
    do {
      const began = performance.now();
      const status = await act();
      if (status >= 400) throw new Error(`The neighbour got ${status}.`);
      slowest = Math.max(slowest, performance.now() - began);
      await sleep(PAUSE_MS);
    } while (!isDone);
    return slowest.toFixed(0);
  };
  const began = performance.now();
  const timed = work()
    .then((statuses) => ({ statuses, seconds: (performance.now() - began) / 1000 }))
    .finally(() => (isDone = true));
  const [outcome, ...times] = await Promise.all([timed, ...acts.map(repeat)]);
  return { ...outcome, times };
}

/** Rows of another weblog's slowest times, in quiet and during each heavy act of the weblog "bench". */
export async function* neighbours(dataDir) {
  const categoryIds = await withParts(dataDir, prepare);
  const platen = await startPlaten(dataDir);
  try {
    const { origin } = platen;
    const heavy = await heavyActs(origin, await blogger(origin, "bench"), categoryIds);
    const everyday = await everydayActs(origin, await blogger(origin, "neighbour"));
    const quiet = () => sleep(QUIET_MS, []);
    await slowestDuring(everyday, quiet);
    yield [
      "Another weblog's slowest ms, during",
      "Uncached page",
      "40 KB save",
      "Small upload",
      "The act's seconds",
      "Its statuses",
      "MB after it",
    ];
    for (const [name, act] of Object.entries({ "Nothing (quiet)": quiet, ...heavy })) {
      const { times, seconds, statuses } = await slowestDuring(everyday, act);
      const seen = [...new Set(statuses)].sort().join(", ");
      yield [name, ...times, seconds.toFixed(1), seen, platen.megabytes().toFixed(0)];
    }
  } finally {
    await platen.stop();
  }
}
