import { expect, test } from "vitest";
import { mailServer } from "../support/loopback-servers.js";
import { serve } from "../support/platen-process.js";
import { relayTo } from "./relay.js";
import { comment, eventually, logOf, prepareSite, query } from "./support.js";

test("a dead or mute mail server holds up no comment, is named to the admin, and gets each mail once it is back", async () => {
  const inbox = await mailServer();
  const line = await relayTo({ host: "127.0.0.1", port: new URL(inbox.url).port });
  const { env, adaAt } = await prepareSite({ SMTP_URL: `smtp://127.0.0.1:${line.port}` }, (site) =>
    site.parts.db("users").update({ isAdmin: true }),
  );
  const server = await serve(env);
  const admin = adaAt(server.url);

  for (const [state, cause] of [
    ["refusing", "ECONNREFUSED"],
    ["silent", "Greeting never received"],
  ]) {
    await line.become(state);
    expect((await comment(server.url, `While ${state}.`)).status).toBe(303);
    expect((await admin.submit("/admin/configuration", "Send a test mail")).text).toContain(cause);
    await eventually(async () => expect(await admin.read("/admin/status")).toContain(cause));
  }

  await line.become("open");
  await query(env, "update jobs set run_at = now()");
  await eventually(async () => expect(await query(env, "select from jobs where queue = 'mail'")).toEqual([]));
  expect(inbox.mails.map(({ text }) => /While \w+/.exec(text)[0]).sort()).toEqual([
    "While refusing",
    "While silent",
  ]);
  expect(logOf(server)).toEqual([]);
});
