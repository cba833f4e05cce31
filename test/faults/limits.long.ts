import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { KB, MB } from "../../src/platform/validation.js";
import { customizeTheme } from "../../src/themes/custom/choose-theme.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";
import { otherSite } from "../planet/support.js";
import { platen, serve } from "../support/platen-process.js";
import { PASSWORD, Visitor } from "../support/visitor.js";
import { insist } from "../themes/support.js";
import { callOf, post, struct } from "../xmlrpc/calls.js";
import {
  CAPPED,
  comment,
  ENTRY,
  expectPeakMemoryUnder,
  prepareSite,
  query,
  untilHealthy,
} from "./support.js";

/** Exactly `bytes` long: `piece(number)` as often as it fits between `head` and `tail`, and then spaces. */
function filled(bytes, piece, head = "", tail = "") {
  const pieces = [head];
  let room = bytes - Buffer.byteLength(head + tail);
  for (let next = piece(0); Buffer.byteLength(next) <= room; next = piece(pieces.length)) {
    pieces.push(next);
    room -= Buffer.byteLength(next);
  }
  return pieces.join("") + " ".repeat(room) + tail;
}

const prose = (number) =>
  `Row ${number} of the garden has tulips, Möhren and 水仙, which all want water. `.repeat(4);

function mediaCall(bytes, password = PASSWORD) {
  const file = struct({ name: "client.mp3", bits: `<base64>${bytes.toString("base64")}</base64>` });
  return callOf("metaWeblog.newMediaObject", "ada", "ada", password, file);
}

function expectRefusal(page, words) {
  expect([413, 422]).toContain(page.status);
  expect(page.html.includes(words), `the refusal says "${words}"`).toBe(true);
}

async function cappedServer(prepare = undefined) {
  const { env, adaAt } = await prepareSite({}, prepare);
  const server = await serve({ ...env, ...CAPPED });
  const { url } = server;
  return { env, server, url, ada: adaAt(url), reader: new Visitor(url) };
}

test("an entry of 5 MB, a comment of 64 KB, and HTML that is 256 deep", async () => {
  const { url, ada, reader } = await cappedServer();
  const markups = {
    html: (number) => `<p><b>Bed</b> ${prose(number)}</p>\n`,
    markdown: (number) => `**Bed** ${prose(number)}\n\n`,
  };
  for (const [format, piece] of Object.entries(markups)) {
    const text = filled(5 * MB, piece, "", "Finis");
    expect((await ada.post({ title: format, format, text })).status).toBe(303);
    expect((await reader.open(`/page/ada/entry/${format}`)).html.includes("Finis")).toBe(true);
    expectRefusal(await ada.post({ title: "Over", format, text: `${text}!` }), "limit of 5 MB");
  }
  for (const path of ["/", "/page/ada", "/rss/ada", "/atom", "/json/ada", "/search?q=finis"])
    expect((await reader.open(path)).status, path).toBe(200);

  const remark = filled(64 * KB, prose, "", "Finis");
  expect((await comment(url, remark)).status).toBe(303);
  expect(await reader.read(ENTRY)).toContain("Finis");
  expectRefusal(await comment(url, `${remark}!`), "limit of 64 KB");

  const nested = (depth) =>
    ada.post({ title: "Deep", format: "html", text: `${"<div>".repeat(depth)}Roots` });
  expect((await nested(256)).status).toBe(303);
  expectRefusal(await nested(257), "more than 256");
});

test("a template of 256 KB, a page of 20 MB, and a template that never ends", async () => {
  let id;
  const { ada, reader } = await cappedServer(async ({ parts }, ada) => {
    ada.weblog = await customizeTheme(parts, await ada.actor(), ada.weblog);
    ({ id } = await saveTemplate(parts, await ada.actor(), ada.weblog, { name: "Trial", source: "" }));
  });
  const save = (source) => ada.submit(`/editor/weblogs/ada/templates/${id}`, "Save", { source });
  async function shown(source) {
    const page = await save(source);
    if (page.html.includes('name="_insist"')) await insist(ada, page);
    return reader.open("/page/ada/trial");
  }

  const source = filled(256 * KB, (number) => `<p>{{ website.name }} ${prose(number)}</p>`, "", "Finis");
  expect((await shown(source)).html).toMatch(/^<p>ada Row 0.*Finis$/);
  expectRefusal(await save(`${source}!`), "limit of 256 KB");

  const largest = `{% for i in range(160) %}${"x".repeat(128 * KB)}{% endfor %}`;
  expect((await shown(largest)).bytes.length).toBe(20 * MB);
  const endless = "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}";
  for (const [runaway, words] of [
    [`${largest}!`, "more than 20 MB"],
    [endless, "too much work"],
  ]) {
    expect((await shown(runaway)).bytes.length).toBeLessThan(MB);
    expect(await ada.read("/editor/weblogs/ada/templates")).toContain(words);
  }
});

test("an upload of 100 MB by form and by XML-RPC, and a weblog's 2 GB", async () => {
  const { env, server, url, ada, reader } = await cappedServer();
  const over = randomBytes(100 * MB + 1);
  const largest = over.subarray(1);
  expect((await ada.upload("form.mp3", largest)).status).toBe(200);
  expect((await reader.open("/resources/ada/form.mp3")).bytes.equals(largest)).toBe(true);
  expectRefusal(await ada.upload("over.mp3", over), "limit of 100 MB");

  const sendByClient = (bytes) => post({ visitor: reader }, mediaCall(bytes));
  const { pathname } = new URL((await sendByClient(largest)).url);
  expect((await reader.open(pathname)).bytes.equals(largest)).toBe(true);
  expect((await sendByClient(over)).faultString).toContain("limit of 100 MB");
  expectPeakMemoryUnder(256, server);

  // The rows say how much is stored, so one of them can stand for the rest of 2 GB.
  await query(env, "update uploads set size = $1 where name = 'form.mp3'", [(2048 - 100) * MB - 10]);
  expectRefusal(await ada.upload("eleven.txt", "0123456789!"), "2 GB");
  expect((await ada.upload("ten.txt", "0123456789")).status).toBe(200);
  await untilHealthy(url);
});

test("an XML-RPC call of 140 MB, its text of 32 MB, and a crowd of large calls without a login", async () => {
  const { server, reader } = await cappedServer();
  const send = (call) => post({ visitor: reader }, call);

  const guess = Buffer.from(mediaCall(Buffer.alloc(30 * MB), "a guess"));
  const unnamed = Buffer.from(callOf("pingback.ping", "x".repeat(40 * MB)));
  const faults = await Promise.all([guess, unnamed].flatMap((call) => Array(5).fill(call)).map(send));
  expect(faults.map(({ faultCode }) => faultCode)).toEqual([...Array(5).fill(403), ...Array(5).fill(-32700)]);
  expectPeakMemoryUnder(256, server);

  const short = mediaCall(Buffer.from("Birdsong"));
  const callOfSize = (bytes) => short.replace("<base64>", `$&${"\n".repeat(bytes - short.length)}`);
  expect(await send(callOfSize(140 * MB))).toMatchObject({ file: "client.mp3" });
  expect((await send(callOfSize(140 * MB + 1))).faultString).toContain("limit of 140 MB");

  const description = filled(5 * MB, (number) => `<p>${prose(number)}</p>`).replace(
    /[<>\P{ASCII}]/gu,
    (character) => `&#${character.codePointAt(0)};`,
  );
  const entry = callOf("metaWeblog.newPost", "ada", "ada", PASSWORD, struct({ title: "Long", description }));
  expect(await send(entry.padEnd(32 * MB))).toMatch(/^\d+$/);
  expect((await send(entry.padEnd(32 * MB + 1))).faultString).toContain("limit of 32 MB");
});

test("an OPML file of 10 MB", async () => {
  const { env, ada } = await cappedServer();
  const outline = (number) =>
    `<outline text="Garden ${number}" htmlUrl="https://example.org/${number}" description="${prose(number)}"/>\n`;
  const opml = filled(10 * MB, outline, '<opml version="2.0"><body>', "</body></opml>");
  expectRefusal(await ada.upload("over.opml", `${opml}\n`, "bookmarks/import"), "at most 10 MB");
  expect((await ada.upload("all.opml", opml, "bookmarks/import")).status).toBe(200);
  expect(await query(env, "select count(*)::int from bookmarks")).toEqual([
    { count: opml.split("<outline").length - 1 },
  ]);
});

test("XML that is 256 deep, in an OPML file and in a call", async () => {
  const { ada, reader } = await cappedServer();
  const opml = (depth) =>
    `<opml><body>${"<outline>".repeat(depth - 2)}${"</outline>".repeat(depth - 2)}</body></opml>`;
  expect((await ada.upload("deep.opml", opml(256), "bookmarks/import")).status).toBe(200);
  expectRefusal(await ada.upload("over.opml", opml(257), "bookmarks/import"), "more than 256");

  // A parameter lies four deep, and each list adds three.
  const inLists = (value) => "<array><data><value>".repeat(84) + value + "</value></data></array>".repeat(84);
  const send = (value) => post({ visitor: reader }, callOf("system.listMethods", inLists(value)));
  expect(await send("Roots")).toContain("pingback.ping");
  expect((await send("<string>Roots</string>")).faultString).toContain("more than 256");
});

test("a fetched feed of 25 MB", async () => {
  const item = (number) =>
    `<item><title>Day ${number}</title><guid>day-${number}</guid><description>${prose(number).repeat(10)}</description></item>\n`;
  const feed = filled(
    25 * MB,
    item,
    '<rss version="2.0"><channel><title>Almanac</title>',
    "</channel></rss>",
  );
  const { url } = await otherSite({ "/largest": feed, "/over": `${feed}\n` });
  const { env } = await prepareSite({ OUTBOUND_ALLOW: "127.0.0.1" }, (site) =>
    site.configure({ "planet.enabled": true }),
  );
  const subscribe = (path) => platen(["planet", "add", url + path], { ...env, ...CAPPED });

  expect(await subscribe("/largest")).toEqual({
    status: 0,
    stdout: expect.stringContaining("Almanac"),
    stderr: "",
  });
  expect((await subscribe("/over")).stderr).toContain("limit of 25 MB");
});
