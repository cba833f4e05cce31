import { once } from "node:events";
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { MB } from "../../src/platform/validation.js";
import { serve } from "../support/platen-process.js";
import { Visitor } from "../support/visitor.js";
import { ENTRY, eventually, logOf, prepareSite, query } from "./support.js";

/** The beginnings of requests of each kind, none of which is ever finished or read to its end. */
function unfinishedRequests(ada) {
  const head = (line, ...more) => [`${line} HTTP/1.1`, "Host: localhost", ...more, "", ""].join("\r\n");
  const post = (path, type) =>
    head(
      `POST ${path}`,
      `Cookie: ${ada.cookieHeader}`,
      `X-Form-Token: ${ada.token}`,
      `Content-Type: ${type}`,
      "Content-Length: 900000",
    );
  const form = "application/x-www-form-urlencoded";
  const file = `--cut\r\nContent-Disposition: form-data; name="files"; filename="cut.mp3"\r\n\r\n${"x".repeat(100_000)}`;
  return [
    "",
    "GET /page/ada HTTP/1.1\r\nHost: local",
    `${post(ENTRY, form)}name=Bo&content=Half`,
    `${post("/editor/weblogs/ada/entries/new", form)}status=published&title=Half`,
    `${post("/xmlrpc", "text/xml")}<methodCall>`,
    `${post("/trackback/ada/tulips", form)}title=Half`,
    post("/editor/weblogs/ada/files", "multipart/form-data; boundary=cut") + file,
    post("/editor/weblogs/ada/bookmarks/import", "multipart/form-data; boundary=cut") + file,
    head("GET /resources/ada/long.mp3"),
  ];
}

/** How many of the site's files, and of its clients' connections, the server holds open. */
function heldBy(server, env, baseline = 0) {
  const folder = `/proc/${server.pid}/fd`;
  const targets = readdirSync(folder).map((name) => readlinkSync(join(folder, name)));
  const sockets = targets.filter((target) => target.startsWith("socket:")).length;
  return {
    files: targets.filter((target) => target.startsWith(env.DATA_DIR)).length,
    sockets: sockets - baseline,
  };
}

test("slow and abandoned connections hold nobody up, are let go of, and leave nothing", async ({ skip }) => {
  if (!existsSync("/proc/self/fd")) skip("this system has no /proc to count open files in");
  const { env, adaAt } = await prepareSite();
  const server = await serve(env);
  const ada = adaAt(server.url);
  await ada.upload("long.mp3", Buffer.alloc(30 * MB));
  const baseline = (await eventually(() => heldBy(server, env))).sockets;

  async function open(beginning) {
    const socket = connect(new URL(server.url).port, "127.0.0.1").on("error", () => undefined);
    onTestFinished(() => void socket.destroy());
    await once(socket, "connect");
    socket.write(beginning);
    return socket;
  }
  const openMany = () =>
    Promise.all(
      unfinishedRequests(ada)
        .flatMap((each) => Array(20).fill(each))
        .map(open),
    );
  const expectNothingHeld = () => {
    const { files, sockets } = heldBy(server, env, baseline);
    expect([files, readdirSync(join(env.DATA_DIR, "tmp/uploads"))]).toEqual([0, []]);
    // The pool of database connections may have grown.
    expect(sockets).toBeLessThan(15);
  };

  // Some leave before the server has looked at them, and some in the middle.
  for (const socket of await openMany()) socket.destroy();
  const abandoned = await openMany();
  await eventually(() => expect(heldBy(server, env).files).toBe(40));
  for (const [index, socket] of abandoned.entries()) socket[index % 2 ? "destroy" : "resetAndDestroy"]();
  await eventually(expectNothingHeld, 20_000);

  await openMany();
  await eventually(() => expect(heldBy(server, env).files).toBe(40));
  expect((await ada.post({ title: "Meanwhile" })).status).toBe(303);
  expect((await ada.upload("notes.txt", "Plant deep.")).status).toBe(200);
  expect(await new Visitor(server.url).read("/page/ada")).toContain("Meanwhile");
  // Node gives a download that nobody reads its two minutes twice.
  await sleep(235_000);
  await eventually(expectNothingHeld);

  const stored =
    "select title from entries union all select name from uploads union all select content from comments";
  expect((await query(env, stored)).map(({ title }) => title).sort()).toEqual([
    "Meanwhile",
    "Tulips",
    "long.mp3",
    "notes.txt",
  ]);
  expect(logOf(server)).toEqual([]);
});
