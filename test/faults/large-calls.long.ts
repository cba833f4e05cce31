import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, onTestFinished, vi } from "vitest";
import { MB } from "../../src/platform/validation.js";
import { decodeBase64 } from "../../src/platform/xmlrpc/base64-text.js";
import { draftsFolder } from "../../src/platform/files/drafts.js";
import { Turns } from "../../src/platform/workers/turns.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { callOf, post, struct } from "../xmlrpc/calls.js";

const mediaCall = (members, password = PASSWORD) =>
  callOf("metaWeblog.newMediaObject", "ada", "ada", password, struct(members));

const postCall = (description) =>
  callOf("metaWeblog.newPost", "ada", "ada", PASSWORD, struct({ title: "Long", description }));

const inLines = (text, lineBreak) => text.replace(/.{76}/g, `$&${lineBreak}`);

/** Sends the first 1.5 MB of a call, and then nothing. */
async function stalled(site, call) {
  const unfinished = request(`${site.url}xmlrpc`, { method: "POST" }).on("error", () => undefined);
  if (!unfinished.write(call.slice(0, 1.5 * MB))) await once(unfinished, "drain");
  return unfinished;
}

test("a 50 MB media object arrives whole", async ({ site }) => {
  await site.blogger("ada");
  const bytes = randomBytes(50 * MB);
  const bits = `<base64>${bytes.toString("base64")}</base64>`;
  const { url } = await post(site, mediaCall({ name: "talk.mp3", bits }));
  expect((await site.visitor.open(url)).bytes.equals(bytes)).toBe(true);
});

test("a large media object arrives whole however it is spelled, and leaves no file behind", async ({
  site,
}) => {
  await site.blogger("ada");
  const bytes = randomBytes(MB + 1);
  const digits = bytes.toString("base64");
  const named = (name, bits) => mediaCall({ bits, name });
  const spellings = {
    "lines.mp3": (name) => [named(name, `<base64>\n${inLines(digits, "\r\n")}\n</base64>`)],
    "references.mp3": (name) => [named(name, `<base64>${inLines(digits, "&#xD;\n")}</base64>`)],
    "cdata.mp3": (name) => [named(name, `<base64><![CDATA[${digits}]]></base64>`)],
    "untyped.mp3": (name) => [named(name, digits)],
    "wide.mp3": (name) => [iconv.encode(named(name, `<base64>${digits}</base64>`), "utf-16")],
    "packed.mp3": (name) => [gzipSync(named(name, digits)), { "Content-Encoding": "gzip" }],
    "grüße.mp3": (name) => [Buffer.from(named(name, digits), "latin1")],
  };
  for (const [name, spell] of Object.entries(spellings)) {
    const { file, url } = await post(site, ...spell(name));
    expect([file, (await site.visitor.open(url)).bytes.equals(bytes)]).toEqual([name, true]);
  }

  const broken = await post(site, named("broken.mp3", `<base64>${digits}<!---->${digits}</base64>`));
  expect(broken.faultString).toContain("not one run of base64");
  expect(readdirSync(draftsFolder(site.parts.config))).toEqual([]);

  const abandoned = await stalled(site, named("half.mp3", digits + digits));
  await vi.waitFor(() => expect(readdirSync(draftsFolder(site.parts.config))).toHaveLength(1), 10_000);
  abandoned.destroy();
  await vi.waitFor(() => expect(readdirSync(draftsFolder(site.parts.config))).toEqual([]), 10_000);
});

test("base64 decodes to its bytes wherever its chunks are cut, and what follows it is left", async () => {
  const spelled = fc.constantFrom(
    (digit) => digit,
    (digit) => `${digit}\n`,
    (digit) => `&#${digit.charCodeAt(0)};`,
  );
  await fc.assert(
    fc.asyncProperty(
      fc.uint8Array({ size: "medium" }),
      fc.infiniteStream(spelled),
      fc.integer({ min: 1, max: 40 }),
      async (bytes, spellings, size) => {
        const text = Buffer.from(bytes)
          .toString("base64")
          .replace(/./g, (digit) => spellings.next().value(digit));
        const chunks = `${text}</base64>`
          .match(new RegExp(`[^]{1,${size}}`, "g"))
          .map((each) => Buffer.from(each));
        const body = { next: async () => chunks.shift(), putBack: (chunk) => chunks.unshift(chunk) };
        expect(await buffer(decodeBase64(body))).toEqual(Buffer.from(bytes));
        expect(chunks.join("")).toBe("</base64>");
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("a call of over 1 MB needs a right login, and its text has a limit", async ({ site }) => {
  await site.blogger("ada");
  const bits = "A".repeat(2 * MB);
  expect(await post(site, callOf("system.listMethods").padEnd(MB))).toContain("pingback.ping");
  for (const [body, faultCode, words, headers] of [
    [
      callOf("system.listMethods").padEnd(MB + 1),
      -32700,
      "without a login, it is larger than the limit of 1 MB",
    ],
    [gzipSync(callOf("pingback.ping", bits)), -32700, "limit of 1 MB", { "Content-Encoding": "gzip" }],
    [mediaCall({ name: "talk.mp3", bits }, "a guess"), 403, "password"],
    [postCall("Tulips").padEnd(32 * MB + 1), -32700, "limit of 32 MB"],
    ["Not packed", -32700, "header check", { "Content-Encoding": "gzip" }],
    ["Not packed", -32700, '"zip" is unknown', { "Content-Encoding": "zip" }],
  ]) {
    expect(await post(site, body, headers)).toEqual({
      faultCode,
      faultString: expect.stringContaining(words),
    });
  }
});

test("a large text takes its user's turn only once it has arrived; small calls and strangers take none", async ({
  site,
}) => {
  await site.blogger("ada");
  const large = postCall("Tulips").padEnd(2 * MB);
  const drafts = () => readdirSync(draftsFolder(site.parts.config));
  const within = vi.spyOn(Turns.prototype, "within");
  onTestFinished(() => within.mockRestore());
  const turns = () => within.mock.calls.filter(([owner]) => owner === "ada").length;
  const guess = large.replace(PASSWORD, "a guess");
  const unfinished = [];
  for (const call of [guess, guess, large, large]) unfinished.push(await stalled(site, call));
  await vi.waitFor(() => expect(drafts()).toHaveLength(2), 10_000);
  expect(await post(site, callOf("system.listMethods"))).toContain("pingback.ping");
  expect(turns()).toBe(0);

  expect(await post(site, large)).toMatch(/^\d+$/);
  expect(turns()).toBe(1);
  for (const each of unfinished) each.destroy();
  await vi.waitFor(() => expect(drafts()).toEqual([]), 10_000);
});
