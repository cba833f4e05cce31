import { randomBytes } from "node:crypto";
import { request } from "node:https";
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from "undici";
import { expect, onTestFinished, test } from "vitest";
import { KB, MB } from "../../src/platform/validation.js";
import { LARGEST_IMPORT } from "../../src/transfer/limits.js";
import { needNginx } from "../support/needs.js";
import { platen, serve } from "../support/platen-process.js";
import { PASSWORD, Visitor } from "../support/visitor.js";
import { behindNginx } from "./nginx.js";
import { ENTRY, logOf, prepareSite, query } from "./support.js";

function trust(ca) {
  const usual = getGlobalDispatcher();
  setGlobalDispatcher(new Agent({ connect: { ca } }));
  onTestFinished(() => setGlobalDispatcher(usual));
}

test("behind the manual's TLS proxy, logins are secure, links and readers' addresses right, and the largest import fits", async ({
  skip,
}) => {
  const nginx = needNginx(skip);
  const { env, adaAt } = await prepareSite({ TRUST_PROXY: "true" });
  const server = await serve(env);
  const { url, certificate } = await behindNginx(nginx, [server], { tls: true });
  expect((await platen(["config", "set", "site.absoluteUrl", url], env)).status).toBe(0);
  trust(certificate);

  const reader = new Visitor(url);
  reader.headers = { "X-Forwarded-For": "192.0.2.1" };
  const { action, fields } = (await reader.open("/login")).form("Login");
  fields.set("username", "ada");
  fields.set("password", PASSWORD);
  const login = await reader.request(action, { method: "POST", body: fields });
  expect(login.headers.getSetCookie()).toContainEqual(expect.stringMatching(/session=[^;].*; Secure/));
  const addresses = await query(
    env,
    "select distinct sess #>> '{passport,user,address}' as address from sessions",
  );
  expect(addresses).toEqual([{ address: "127.0.0.1" }]);
  expect(await reader.read("/editor")).toContain("Logged in as ada");
  expect((await reader.open("/rss/ada")).html).toContain(new URL(ENTRY, url).href);

  const song = randomBytes(5 * MB);
  expect((await adaAt(url).upload("song.mp3", song)).status).toBe(200);
  expect((await reader.open("/resources/ada/song.mp3")).bytes.equals(song)).toBe(true);

  // A form is a little longer than its file, and nginx judges by the stated length.
  const headers = { "Content-Length": LARGEST_IMPORT + 10 * KB, Expect: "100-continue" };
  const largest = request(`${url}editor/weblogs/ada/transfer`, { method: "POST", ca: certificate, headers });
  const answer = await new Promise((resolve, reject) => {
    largest.on("information", resolve).on("response", resolve).on("error", reject);
  });
  largest.destroy();
  expect(answer.statusCode).toBe(100);
  expect(logOf(server)).toEqual([]);
});
