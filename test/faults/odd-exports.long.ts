import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import { Refusal } from "../../src/platform/errors.js";
import { operator } from "../../src/platform/actor.js";
import { customizeTheme } from "../../src/themes/custom/choose-theme.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { test } from "../support/site.js";
import {
  comment,
  exportOf,
  folderOf,
  importBytes,
  importPath,
  post,
  unzip,
  wxr,
} from "../transfer/exports.js";
import { placesIn, withOddPart } from "./soup.js";

const ODD = [
  ...[null, true, -1, 0.5, 2 ** 31, 1e300, [], [""], {}],
  ...["", "a\0b", "\ud800", "__proto__", "../a/%", "javascript:a", "桜".repeat(300), "a".repeat(70_000)],
  ...["0000-01-01T00:00:00Z", "0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59"],
];

/** The files of an export that has something in each of its lists. */
async function realExport(site) {
  const ada = await site.blogger("ada");
  await storeUpload(site.parts, operator, ada.weblog, { name: "a.txt", content: Buffer.from("Text") });
  await customizeTheme(site.parts, operator, ada.weblog);
  await importBytes(ada, wxr([post(1, "talk", {}, comment(1, "Hi") + comment(2, "Ho", { parent: 1 }))]));
  const { id } = await site.parts.db("entries").first();
  const enclosure = { url: "https://a.example/a.mp3", type: "audio/mpeg", length: 5 };
  await ada.save({ id, anchor: "chat", tags: "a", plugins: ["emoticons"], enclosure });
  return unzip(await exportOf(ada));
}

/** Each change of one part of `value`, as its name and the JSON. */
function* oddVersionsOf(value) {
  for (let place = 0; place < placesIn(value()); place++)
    for (const odd of ODD) {
      const json = withOddPart(value(), place, odd);
      const marked = withOddPart(value(), place, "HERE");
      const name = marked.slice(0, marked.indexOf('"HERE"')).slice(-30) + JSON.stringify(odd).slice(0, 30);
      yield [name, json];
    }
}

/** What went wrong, other than by a refusal, in importing the files and reading the pages. */
async function faultsOf(blogger, files, pages) {
  const faults = [];
  await importPath(blogger, folderOf(files)).catch((error) => {
    if (!(error instanceof Refusal)) faults.push(String(error).slice(-150));
  });
  for (const page of pages) {
    const { status } = await blogger.request(page);
    if (status >= 500) faults.push(`${status} from ${page}`);
  }
  return faults;
}

test("an entry of our own export with any part changed is imported or skipped", async ({ site }) => {
  const files = await realExport(site);
  const entry = JSON.parse(files["entries.jsonl"]);
  const bob = await site.blogger("bob");
  const manifest = JSON.stringify({ ...JSON.parse(files["weblog.json"]), templates: [], uploads: [] });
  const pages = ["/page/bob", "/page/bob/entry/chat", "/rss/bob", "/atom/bob", bob.editor("entries")];
  const faults = [];
  for (const [name, line] of oddVersionsOf(() => ({ ...entry, id: randomUUID() }))) {
    const found = await faultsOf(bob, { "weblog.json": manifest, "entries.jsonl": line }, pages);
    // What came in must be able to move on.
    const { skipped } = await importBytes(bob, await exportOf(bob), { dryRun: true });
    faults.push(...[...found, ...skipped.map(JSON.stringify)].map((fault) => `${name}: ${fault}`));
    await site.parts.db("entries").where({ weblogId: bob.weblog.id }).delete();
  }
  expect(faults).toEqual([]);
});

test("our own export with any part of its manifest changed is imported or refused", async ({ site }) => {
  const files = await realExport(site);
  const manifest = JSON.parse(files["weblog.json"]);
  manifest.templates.length = 1;
  const bob = await site.blogger("bob");
  const faults = [];
  for (const [name, json] of oddVersionsOf(() => manifest)) {
    const changed = { ...files, "weblog.json": json, "entries.jsonl": "" };
    const found = await faultsOf(bob, changed, ["/page/bob", "/rss/bob"]);
    faults.push(...found.map((fault) => `${name}: ${fault}`));
    await site.parts.db("uploads").where({ weblogId: bob.weblog.id }).delete();
  }
  expect(faults).toEqual([]);
});
