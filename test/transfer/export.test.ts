import { readFileSync } from "node:fs";
import { join } from "node:path";
import { XMLValidator } from "fast-xml-parser";
import { expect } from "vitest";
import { importOpml } from "../../src/blogroll/import-opml.js";
import { addCategory, updateCategory } from "../../src/entries/categories/edit-categories.js";
import { operator } from "../../src/platform/actor.js";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { customizeTheme } from "../../src/themes/custom/choose-theme.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";
import { importsTask } from "../../src/transfer/editor/imports-task.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { filesOnDisk, picture } from "../uploads/files.js";
import {
  comment,
  entriesOf,
  exportOf,
  fileOf,
  folderOf,
  importBytes,
  importPath,
  post,
  reasons,
  unzip,
  wxr,
  zipOf,
} from "./exports.js";

async function send(blogger, content, fields = {}) {
  const { action } = (await blogger.open(blogger.editor("transfer"))).form("Import");
  const body = new FormData();
  body.append("file", new Blob([content]), "blog.xml");
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  return () => blogger.open(action, { method: "POST", body });
}

test("an export, imported into an empty weblog and exported again, is the same", async ({ startSite }) => {
  const site = await startSite();
  const elsewhere = await startSite();
  for (const each of [site, elsewhere]) await each.configure({ "site.absoluteUrl": "https://blogs.example" });
  const ada = await site.blogger("ada", { title: "The <em>Garden</em>", timeZone: "Asia/Tokyo" });
  const as = [site.parts, operator, ada.weblog];
  const [general] = await site.parts.db("categories");
  await updateCategory(...as, general.id, { name: "Diary" });
  const { id: categoryId } = await addCategory(...as, {
    name: "A/B",
    description: "Both",
    parentId: general.id,
  });
  await site.parts.db("categories").where({ id: categoryId }).update({ takesClientPosts: true });
  await storeUpload(...as, { name: "桜 1.jpg", content: await picture(900, 600).jpeg().toBuffer() });
  await changeAppearance(...as, { accent: "#123456", logo: "桜 1.jpg", css: "p { color: red }" });
  await importOpml(
    ...as,
    Buffer.from('<opml><body><outline text="A" htmlUrl="https://a.example/" weight="3"/></body></opml>'),
  );
  await customizeTheme(...as);
  await saveTemplate(...as, {
    name: "Colophon",
    description: "Made with",
    source: "Made by {{ 1 + 1 }}",
  });
  await ada.configure({ entriesPerPage: 7, blacklist: "pills", moderateComments: true });
  await importBytes(
    ada,
    wxr([
      post(
        1,
        "talk",
        {},
        comment(1, "Hi<script>x</script>") + comment(2, "Spam", { parent: 1, approved: "spam" }),
      ),
    ]),
  );
  const photo = site.parts.urls.upload(ada.weblog, "桜 1.jpg");
  const text = `*Blossom* ]]> \x0b\u2028\r\n![](${photo}) https://other.example/page/ada`;
  const { id } = await ada.publish({
    title: "Spring & <all>",
    text,
    format: "markdown",
    plugins: ["emoticons"],
    tags: "a b, c",
    categoryId,
    commentDays: 3,
  });
  await ada.save({
    id,
    anchor: "blossom",
    enclosure: { url: `https://blogs.example${photo}`, type: "image/jpeg", length: 5 },
  });
  await ada.saveDraft({ title: "Draft", kind: "page", rightToLeft: true });
  await ada.publish({ title: "Soon", publishedAt: "2031-01-01T00:00" });

  const first = await exportOf(ada);
  const files = await unzip(first);
  const twin = await elsewhere.blogger("ada");
  expect(await importBytes(twin, first)).toMatchObject({
    added: { posts: 3, pages: 1, comments: 2, files: 1, bookmarks: 1 },
    skipped: [],
    notes: [],
  });
  const second = await exportOf(twin);
  const readable = (all) => Object.entries(all).map(([path, bytes]) => [path, bytes.toString("latin1")]);
  expect(readable(await unzip(second))).toEqual(readable(files));
  expect(second.equals(first)).toBe(true);
  expect((await entriesOf(twin)).blossom.text).toBe(text);
  expect(await elsewhere.visitor.read("/page/ada/colophon")).toBe("Made by 2");
  expect(await elsewhere.visitor.read("/page/ada/entry/spring-all")).toContain("Blossom");
  for (const blogger of [ada, twin])
    expect(Object.values((await importBytes(blogger, first)).added).filter(Boolean)).toEqual([]);

  // Under another handle the links follow, and a weblog in use keeps its own settings.
  const bob = await site.blogger("bob");
  await bob.publish({ title: "Mine" });
  expect(reasons((await importBytes(bob, first)).notes)).toEqual(["import.note.settingsKept"]);
  expect((await entriesOf(bob)).blossom.text).toBe(text.replace("/resources/ada/", "/resources/bob/"));
  expect(await site.visitor.read("/page/bob")).not.toContain("The Garden");
  const newer = await zipOf({
    ...files,
    "weblog.json": String(files["weblog.json"]).replace('"version": 1', '"version": 2'),
  });
  await expect(importBytes(bob, newer)).rejects.toThrow("import.newerFormat");

  const leaving = String(files["wordpress.xml"]);
  expect(XMLValidator.validate(leaving)).toBe(true);
  expect(leaving).not.toContain("<script>");
  const eve = await site.blogger("eve");
  expect(await importBytes(eve, leaving)).toMatchObject({
    added: { posts: 3, pages: 1, comments: 2 },
    drafts: 1,
    scheduled: 1,
  });
  expect((await entriesOf(eve)).blossom).toMatchObject({
    title: "Spring & <all>",
    category: "/Diary/A/B",
    tags: ["a b", "c"],
    text: expect.stringContaining(`src="https://blogs.example${photo}"`),
  });
});

test("the page, the dry run, the report and the command say what an export replaces", async ({ site }) => {
  const ada = await site.blogger("ada", { title: "The Garden", theme: "folio", timeZone: "Asia/Tokyo" });
  await ada.configure({ "podcast.author": "Ada" });
  await ada.publish({ title: "Tulips" });
  const file = await exportOf(ada);
  const warning = /has no entries yet.*replaces its title/;
  expect(await ada.read(ada.editor("transfer"))).not.toMatch(warning);

  const bob = await site.blogger("bob");
  const page = bob.editor("transfer");
  expect(await bob.read(page)).toMatch(warning);
  const changes =
    /Title: bob → The Garden.*Timezone: UTC → Asia\/Tokyo.*Podcast author.*Theme: Basic → Folio/s;
  const { stdout } = await platen(["import", "bob", fileOf(file), "--dry-run"], site.env);
  expect(stdout.split("would replace")[1]).toMatch(changes);

  await (
    await send(bob, file, { dryRun: "true" })
  )();
  await site.runTask("imports");
  expect((await bob.read(page)).split("would replace")[1]).toMatch(changes);
  expect(await site.visitor.read("/page/bob")).not.toContain("The Garden");
  await bob.submit(page, "Import This File");
  await site.runTask("imports");
  expect((await bob.read(page)).split("has replaced")[1]).toMatch(changes);
  expect((await importBytes(bob, file)).replaced).toEqual([]);
});

test("in the editor a dry run comes first, and the import outlasts a restart", async ({ site }) => {
  const ada = await site.blogger("ada");
  const page = ada.editor("transfer");
  const file = wxr([post(1, "one"), post(2, "<b>menu", { "wp:post_type": "nav_menu_item" })]);
  expect((await (await send(ada, file, { oldSite: "nowhere" }))()).html).toContain('value="nowhere"');
  const sendDry = await send(ada, file, { dryRun: "true" });
  const sendOther = await send(ada, file, { dryRun: "true" });
  expect((await sendDry()).text).toContain("Waiting for its turn");
  expect((await sendOther()).text).toContain("Another import");
  await site.runTask("imports");
  expect(await ada.read(page)).toMatch(/this would be imported.*Posts 1.*nav_menu_item.*<b>menu/s);
  expect(await entriesOf(ada)).toEqual({});

  await ada.submit(page, "Import This File");
  const stopping = new AbortController();
  const running = importsTask.run(site.parts, stopping.signal);
  stopping.abort();
  await running;
  expect(await ada.read(page)).toContain("Importing blog.xml");
  await site.runTask("imports");
  expect(await ada.read(page)).toMatch(/Imported.*Posts 1/s);
  expect(Object.keys(await entriesOf(ada))).toEqual(["one"]);

  await (
    await send(ada, "<html>")
  )();
  await site.runTask("imports");
  expect(await ada.read(page)).toContain("That is a web page");
  await (
    await send(ada, file)
  )();
  expect((await ada.submit(page, "Stop")).text).toContain("was stopped");
  expect(filesOnDisk(site, "imports")).toEqual([]);
});

test("the commands import, export, and fail on a file that is cut short", async ({ site }) => {
  await site.blogger("ada");
  const cut = wxr([post(1, "one"), post(2, "two")]).slice(0, -60);
  const imported = await platen(["import", "ada", fileOf(cut)], site.env);
  expect(imported).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("Posts: 1"),
    stderr: expect.stringContaining("cut short: it ends on line"),
  });
  const zip = join(folderOf({}), "ada.zip");
  expect((await platen(["export", "ada", zip], site.env)).status).toBe(0);
  expect(JSON.parse((await unzip(readFileSync(zip)))["entries.jsonl"])).toMatchObject({ title: "one" });
});

test("an export with an edited or damaged manifest is not taken for the WXR file in it", async ({ site }) => {
  const ada = await site.blogger("ada");
  await ada.publish({ title: "One" });
  const zip = join(folderOf({}), "ada.zip");
  await platen(["export", "ada", zip], site.env);
  const files = await unzip(readFileSync(zip));
  const withManifest = (text) =>
    importPath(ada, folderOf({ ...files, "weblog.json": text }), { dryRun: true });

  const reordered = Object.fromEntries(Object.entries(JSON.parse(files["weblog.json"])).reverse());
  expect((await withManifest(JSON.stringify(reordered))).formats).toEqual(["platen"]);
  await expect(withManifest("")).rejects.toThrow("import.textCutShort");
});
