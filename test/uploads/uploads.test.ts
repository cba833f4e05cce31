import { randomBytes } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { DAY } from "../../src/platform/clock.js";
import { holdStoredFiles } from "../../src/platform/database/backup-lock.js";
import { inTransaction } from "../../src/platform/database/transaction.js";
import { MB } from "../../src/platform/validation.js";
import { cleanName } from "../../src/uploads/file-names.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { listUploads } from "../../src/uploads/upload.js";
import { weblogDeleted } from "../../src/weblogs/hooks.js";
import { serve } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { Visitor } from "../support/visitor.js";
import { filesOnDisk, sendFiles, sendForJson } from "./files.js";

test("files in any script are served under their names, and a repeated name overwrites nothing", async ({
  startSite,
}) => {
  const site = await startSite({ BASE_PATH: "/roller" });
  const ada = await site.blogger("ada");
  const names = ["my notes.txt", "日本語 100% #1?.txt", 'say "hi" & <go>.txt'];
  const page = await sendFiles(ada, Object.fromEntries(names.map((name) => [name, `about ${name}`])));
  expect(page.text).toContain("Uploaded 3 files.");
  for (const name of names) {
    expect(page.text).toContain(name);
    expect((await site.visitor.open(site.parts.urls.upload(ada.weblog, name))).html).toBe(`about ${name}`);
  }

  const again = async (bytes) => (await sendForJson(ada, { "My Notes.txt": bytes })).json.files[0].url;
  expect(await again("second")).toBe("/roller/resources/ada/My%20Notes-2.txt");
  expect(await again("third")).toBe("/roller/resources/ada/My%20Notes-3.txt");
  expect(await again("second")).toBe("/roller/resources/ada/My%20Notes-2.txt");
  expect((await site.visitor.open("/roller/resources/ada/my%20notes.txt")).html).toBe("about my notes.txt");
  expect(filesOnDisk(site)).toHaveLength(5);
  expect((await ada.open(ada.editor("files") + "?q=100%25")).texts("strong")).toEqual(["ada", names[1]]);
});

test.for([
  ["2020/01/photo.jpg", "photo.jpg"],
  ["C:\\Users\\ada\\photo.jpg", "photo.jpg"],
  ["../..", "file"],
  [".htaccess", "file.htaccess"],
  ["setup.exe. ", "setup.exe"],
  ["cafe\u0301\u202e\r\n.png", "café.png"],
  [`${"語".repeat(300)}.png`, `${"語".repeat(66)}.png`],
  [`${"a".repeat(200)}-12.png`, `${"a".repeat(200)}-12.png`],
])("the name %j is kept as %j", ([given, kept]) => {
  expect(cleanName(given)).toBe(kept);
  expect(cleanName(kept)).toBe(kept);
});

test("ranges and ETags work, and no upload is served as a page or script", async ({ site }) => {
  await site.configure({ "uploads.allowedExtensions": "" });
  const ada = await site.blogger("ada");
  await sendFiles(ada, { "a.mp3": "0123456789", "a.html": "<p>Hi", "a.js": "void 0", "a.svg": "<svg/>" });
  const get = (name, headers) => site.visitor.request(`/resources/ada/${name}`, { headers });

  const part = await get("a.mp3", { Range: "bytes=2-4" });
  expect([part.status, part.html, part.headers.get("content-range")]).toEqual([206, "234", "bytes 2-4/10"]);
  expect(part.headers.get("content-type")).toBe("audio/mpeg");
  const beyond = await get("a.mp3", { Range: "bytes=50-" });
  expect([beyond.status, beyond.headers.get("content-range")]).toEqual([416, "bytes */10"]);
  const unchanged = { "If-None-Match": part.headers.get("etag"), "Cache-Control": "max-age=0" };
  expect((await get("a.mp3", unchanged)).status).toBe(304);

  for (const name of ["a.html", "a.js", "a.svg"]) {
    expect(Object.fromEntries((await get(name)).headers)).toMatchObject({
      "content-type": name === "a.svg" ? "image/svg+xml" : "application/octet-stream",
      "content-disposition": "attachment",
      "content-security-policy": "sandbox",
      "x-content-type-options": "nosniff",
    });
  }
  expect((await get("missing.mp3")).status).toBe(404);
});

test("a PDF is served without the sandbox that viewers refuse, and a file that only claims to be one is not", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  await sendFiles(ada, { "a.pdf": "\n%PDF-1.7\n", "page.pdf": "<!doctype html><script>alert(1)</script>" });
  const headersOf = async (name) =>
    Object.fromEntries((await site.visitor.request(`/resources/ada/${name}`)).headers);

  const real = await headersOf("a.pdf");
  expect(real).toMatchObject({
    "content-type": "application/pdf",
    "content-security-policy": "script-src 'none'; base-uri 'none'; form-action 'none'",
    "x-content-type-options": "nosniff",
  });
  expect(real).not.toHaveProperty("content-disposition");
  expect(await headersOf("page.pdf")).toMatchObject({
    "content-type": "application/octet-stream",
    "content-disposition": "attachment",
    "content-security-policy": "sandbox",
    "x-content-type-options": "nosniff",
  });
});

test("each refused file is named with its reason, and the others are kept", async ({ site }) => {
  await site.configure({ "uploads.forbiddenExtensions": "*.ZIP", "uploads.maxFileMb": 1 });
  const ada = await site.blogger("ada");
  const { text } = await sendFiles(ada, {
    "setup.exe": randomBytes(MB),
    "long.mp3": randomBytes(MB + 1),
    "fits.mp3": randomBytes(MB),
    "all.Zip": "zip",
    "blank.txt": "",
    README: "words",
  });
  for (const words of [
    "Uploaded “fits.mp3”.",
    "does not allow .exe files",
    "“long.mp3” is larger than the limit of 1 MB",
    "does not allow .zip files",
    "“blank.txt” is empty",
    "“README” has no extension",
  ]) {
    expect(text).toContain(words);
  }
  expect(filesOnDisk(site)).toHaveLength(1);
  expect((await sendForJson(ada, {})).json).toEqual({ error: "Choose a file first." });

  const store = (actor) =>
    storeUpload(site.parts, actor, ada.weblog, { name: "a.txt", content: randomBytes(9) });
  const lim = await site.member("lim", ada.weblog, "limited");
  await expect(store(await lim.actor())).rejects.toThrow("common.forbidden");
  await site.configure({ "uploads.enabled": false });
  await expect(store(operator)).rejects.toThrow("uploads.off");
  await site.get("/resources/ada/fits.mp3").expect(200);
});

test("the quota and unique names hold under parallel uploads", async ({ site }) => {
  await site.configure({ "uploads.maxDirectoryMb": 1 });
  const ada = await site.blogger("ada");
  const answers = await Promise.all(
    Array.from({ length: 8 }, () => sendForJson(ada, { "a.mp3": randomBytes(0.25 * MB) })),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 200, 413, 413, 413, 413]);
  expect(answers.find(({ status }) => status === 413).json.error).toContain("can take up 1 MB");
  const names = (await listUploads(site.parts, ada.weblog)).map(({ name }) => name);
  expect(names).toEqual(["a.mp3", "a-2.mp3", "a-3.mp3", "a-4.mp3"]);
  expect(filesOnDisk(site)).toHaveLength(4);
});

test("an upload that breaks off, or meets a full disk, leaves nothing behind", async ({ site }) => {
  const ada = await site.blogger("ada");
  const { action } = (await ada.open(ada.editor("files"))).form("Upload");
  const cookie = [...ada.cookies].map((pair) => pair.join("=")).join("; ");
  const headers = { cookie, "Content-Type": "multipart/form-data; boundary=b" };
  const start = '--b\r\nContent-Disposition: form-data; name="files"; filename="a.mp3"\r\n\r\nsome sound';
  const sending = request(new URL(action, site.url), { method: "POST", headers }).on(
    "error",
    () => undefined,
  );
  sending.write(start);
  await expect.poll(() => filesOnDisk(site, "tmp"), { timeout: 10_000 }).toHaveLength(1);
  sending.destroy();
  await expect.poll(() => filesOnDisk(site, "tmp"), { timeout: 10_000 }).toHaveLength(0);

  expect((await ada.open(action, { method: "POST", headers, body: start })).text).toContain("broke off");

  async function* untilFull() {
    yield Buffer.from("some sound");
    throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  }
  site.parts.log.level = "silent";
  const file = { name: "a.mp3", content: Readable.from(untilFull()) };
  await expect(storeUpload(site.parts, operator, ada.weblog, file)).rejects.toThrow("uploads.diskFull");
  expect([...filesOnDisk(site), ...filesOnDisk(site, "tmp")]).toEqual([]);
  expect(await listUploads(site.parts, ada.weblog)).toEqual([]);
});

test("an acknowledged upload outlives kill -9 of the server that took it", async ({ site }) => {
  const ada = await site.blogger("ada");
  const doomed = await serve(site.env);
  const there = Object.assign(new Visitor(doomed.url), { editor: ada.editor });
  await there.logIn("ada");
  const bytes = randomBytes(MB);
  const { files } = (await sendForJson(there, { "take.mp3": bytes })).json;
  await doomed.stop("SIGKILL");
  expect((await site.visitor.open(files[0].url)).bytes.equals(bytes)).toBe(true);
});

test("a file's page lists the entries that use it, and only its weblog can delete it", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bob = await site.blogger("bob");
  await sendFiles(ada, { "Q&A notes.pdf": "%PDF" });
  const [{ id }] = await listUploads(site.parts, ada.weblog);
  const text = '<a href="/resources/ada/q&amp;a notes.pdf#page=2">Notes</a>';
  await ada.publish({ title: "Relative", text });
  await ada.saveDraft({
    title: "Absolute",
    text: `<a href="${site.url}resources/ada/Q%26A%20notes.pdf">x</a>`,
  });
  await ada.publish({ id: (await ada.publish({ title: "No longer", text })).id, text: "Gone" });
  await bob.publish({ title: "Another weblog", text });

  expect(await ada.read(ada.editor("files"))).toContain("In 2 entries");
  expect((await ada.open(ada.editor(`files/${id}`))).texts(".row-main")).toEqual(["Absolute", "Relative"]);

  await sendFiles(bob, { "own.txt": "own" });
  expect((await bob.open(bob.editor(`files/${id}`))).status).toBe(404);
  await bob.submit(bob.editor("files"), "Delete Selected", { ids: id });
  await site.get("/resources/ada/Q%26A%20notes.pdf").expect(200);
  await ada.submit(await ada.submit(ada.editor(`files/${id}`), "Delete"), "Go Ahead Anyway");
  await site.get("/resources/ada/Q%26A%20notes.pdf").expect(404);

  await site.parts.db.transaction(async (backup) => {
    await holdStoredFiles(backup);
    await site.runTask("uploads-remove");
    expect(filesOnDisk(site)).toHaveLength(2);
  });
  site.clock.advance(DAY);
  await site.runTask("uploads-remove");
  expect(filesOnDisk(site)).toHaveLength(1);
});

test("old orphans are swept, unknown folders are not, and files go with their weblog", async ({ site }) => {
  const ada = await site.blogger("ada");
  await sendFiles(ada, { "kept.txt": "kept" });
  const [kept] = filesOnDisk(site);
  const foreign = join(dirname(kept), "../of-another-database/file");
  mkdirSync(dirname(foreign));
  const unfinished = join(site.parts.config.dataDir, "tmp/uploads/unfinished");
  for (const file of [foreign, unfinished, join(dirname(kept), "orphan")]) writeFileSync(file, "bytes");

  site.clock.set(Date.now());
  expect((await site.runTask("uploads-sweep")).result).toBe("0 removed");
  site.clock.advance(2 * DAY);
  expect((await site.runTask("uploads-sweep")).result).toBe("2 removed");
  expect(filesOnDisk(site).sort()).toEqual([kept, foreign].sort());

  await inTransaction(site.parts, (tx) => weblogDeleted.run(tx, { weblog: ada.weblog }));
  await site.runTask("uploads-remove");
  expect(filesOnDisk(site)).toEqual([foreign]);
});
