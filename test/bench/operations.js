import { once } from "node:events";
import { createServer } from "node:http";
import { loadActor } from "../../dist/accounts/user.js";
import { importComments } from "../../dist/comments/transfer.js";
import { saveEntry } from "../../dist/entries/save-entry.js";
import { pingsTask } from "../../dist/pings/pings-task.js";
import { queuePings } from "../../dist/pings/queue-pings.js";
import { Outbound } from "../../dist/platform/outbound/client.js";
import { writeCall, writeResponse } from "../../dist/platform/xmlrpc/write-message.js";
import { findWeblog } from "../../dist/weblogs/weblog.js";
import { percentile, timedClient } from "./mixed.js";
import { addWeblogs, startPlaten, withParts } from "./platen.js";

async function medianMs(work) {
  const times = [];
  for (let number = 0; number < 300; number++) {
    const began = performance.now();
    await work(number);
    times.push(performance.now() - began);
  }
  // The first 200 warm the server up.
  return percentile(times.slice(200), 0.5);
}

const row = (work, ms) => [work, ms.toFixed(1)];

async function drainPings(parts) {
  let received = 0;
  const thanks = writeResponse({ flerror: false, message: "Thanks" });
  const target = createServer((req, res) => req.resume().on("end", () => (received++, res.end(thanks))));
  await once(target.listen(0, "127.0.0.1"), "listening");
  await parts.db("pingTargets").update({ url: `http://127.0.0.1:${target.address().port}/` });
  await parts.db.raw(`
    insert into ping_links (weblog_id, target_id, automatic) select w.id, t.id, true from weblogs w, ping_targets t`);
  await queuePings(parts, await parts.db("weblogs").pluck("id"));
  const outbound = new Outbound(["127.0.0.1"]);
  const began = performance.now();
  await pingsTask.run({ ...parts, outbound }, new AbortController().signal);
  const ms = performance.now() - began;
  await outbound.close();
  target.close();
  if (received !== 10_000 || (await parts.db("jobs").where({ queue: "pings" }).first()))
    throw new Error(`Only ${received} pings arrived.`);
  await parts.db("pingLinks").delete();
  return ms;
}

async function sessionCookie(origin) {
  const cookieOf = (response) => response.headers.getSetCookie()[0].split(";")[0];
  const form = await fetch(`${origin}/login`);
  const [, _token] = /name="_token" value="([^"]+)"/.exec(await form.text());
  const body = new URLSearchParams({ _token, username: "bench", password: "bench-password" });
  return cookieOf(
    await fetch(`${origin}/login`, {
      method: "POST",
      body,
      headers: { cookie: cookieOf(form) },
      redirect: "manual",
    }),
  );
}

/** What the cache holds, as the Status page tells it. */
export async function cacheMegabytes(platen) {
  platen.cookie ??= await sessionCookie(platen.origin);
  const page = await fetch(`${platen.origin}/admin/status`, { headers: { cookie: platen.cookie } });
  const [, size, unit] = /has ([\d.,]+)\s(\w+) cached/.exec(await page.text());
  return (size.replace(",", "") * { kB: 2 ** 10, KB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30 }[unit]) / 1e6;
}

/** Rows of the times of single operations, on a site that also has 10,000 users and 10,000 weblogs. */
export async function* operations(dataDir, login, posts) {
  yield ["One at a time", "Median ms"];
  yield* await withParts(dataDir, async (parts) => {
    await addWeblogs(parts);
    await parts.db.raw(`
      insert into users (username, email, full_name, locale, time_zone, password_hash, created_at)
      select 'u' || md5(handle), handle || '@example.org', name, 'en', 'UTC', '', now() from weblogs where handle <> 'bench';
      insert into members select w.id, u.id, 'admin' from weblogs w join users u on u.username = 'u' || md5(w.handle)`);
    const weblog = await findWeblog(parts, "bench");
    const comment = {
      kind: "comment",
      name: "Reader",
      email: "",
      url: "",
      content: "Well said. ".repeat(20),
      isHtml: false,
    };
    const comments = Array.from({ length: 5000 }, (_, key) => ({
      ...comment,
      key: `${key}`,
      postedAt: new Date(),
      status: "approved",
    }));
    await importComments(
      parts,
      weblog,
      await parts.db("entries").where({ weblogId: weblog.id, anchor: "post-1" }).first(),
      comments,
    );

    const actor = await loadActor(parts, weblog.creatorId);
    const save = (number) =>
      saveEntry(parts, actor, weblog, {
        title: `Saved ${number}`,
        text: posts[number].html,
        status: "published",
      });
    return [
      row("Publishing a 4 KB entry", await medianMs(save)),
      row("Sending 10,000 queued pings, in one pass", await drainPings(parts)),
    ];
  });

  const platen = await startPlaten(dataDir);
  const { send, close } = timedClient(platen.origin, 1);
  try {
    const post = (number) =>
      writeCall("metaWeblog.newPost", [
        ...login,
        { title: `Posted ${number}`, description: posts[number].html },
        true,
      ]);
    yield row(
      "metaWeblog.newPost of 4 KB",
      await medianMs((number) => send("/xmlrpc", { method: "POST", body: post(number) })),
    );
    const lastComments = (number) =>
      send(`/page/bench/entry/post-1?commentPage=${50 - (number % 50)}&v=${number}`);
    yield row("A page of an entry's 5,000 comments", await medianMs(lastComments));
    const headers = { cookie: await sessionCookie(platen.origin) };
    for (const [work, path] of [
      ["User Admin", "/admin/users?q=u"],
      ["User Admin, last page", "/admin/users?page=330"],
      ["Weblogs", "/admin/weblogs"],
      ["Weblogs, searched", "/admin/weblogs?q=9999"],
      ["Type-ahead for members", "/editor/weblogs/bench/members/suggestions?q=ua"],
      ["Edit Entries", "/editor/weblogs/bench/entries"],
    ]) {
      yield row(work, await medianMs(() => send(path, { headers })));
    }
  } finally {
    await close();
    await platen.stop();
  }
}
