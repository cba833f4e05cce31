import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { mayConnect } from "../../src/platform/outbound/addresses.js";
import { Outbound } from "../../src/platform/outbound/client.js";
import { webServer } from "../support/loopback-servers.js";

function client(...allowed) {
  const outbound = new Outbound(allowed);
  onTestFinished(() => outbound.close());
  return outbound;
}

test("only public addresses, and listed ones, may be connected to", () => {
  for (const address of [
    "127.0.0.1",
    "10.1.2.3",
    "192.168.0.1",
    "169.254.0.1",
    "0.0.0.0",
    "::1",
    "fd00::1",
    "::ffff:10.0.0.1",
  ]) {
    expect(mayConnect(address, []), address).toBe(false);
  }
  expect(mayConnect("93.184.215.14", [])).toBe(true);
  expect(mayConnect("10.1.2.3", ["::1", "10.0.0.0/8"])).toBe(true);
});

test("a loopback server is refused by address, by name and by redirect, unless it is listed", async () => {
  const hidden = await webServer((_req, res) => res.end("secret"));
  const listed = await webServer(
    (_req, res) => res.writeHead(302, { Location: hidden.url }).end(),
    "127.0.0.2",
  );

  for (const url of [hidden.url, hidden.url.replace("127.0.0.1", "localhost"), listed.url]) {
    await expect(client("127.0.0.2").request(url)).rejects.toMatchObject({ kind: "privateAddress" });
  }
  expect(hidden.requests).toEqual([]);
  expect((await client("127.0.0.0/8").request(listed.url)).body.toString()).toBe("secret");
});

test("the size limit counts decoded bytes, and a silent server runs into the deadline", async () => {
  const packed = await webServer((_req, res) =>
    res.writeHead(200, { "Content-Encoding": "gzip" }).end(gzipSync("a".repeat(5000))),
  );
  const silent = await webServer((_req, res) => res.write("begun"));
  const outbound = client("127.0.0.1");

  expect((await outbound.request(packed.url, { maxBytes: 5000 })).body).toHaveLength(5000);
  await expect(outbound.request(packed.url, { maxBytes: 4999 })).rejects.toMatchObject({ kind: "tooLarge" });
  await expect(outbound.request(silent.url, { timeout: 100 })).rejects.toMatchObject({ kind: "timeout" });
});
