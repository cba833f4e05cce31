import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { reformatEntry } from "../../src/entries/reformatting/reformat.js";
import { packagePath } from "../../src/platform/paths.js";
import { comment, shown } from "../comments/support.js";
import { otherSite, planetSite, rss } from "../planet/support.js";
import { test } from "../support/site.js";
import { entriesOf, exportOf, importBytes, post, unzip, wxr, zipOf } from "../transfer/exports.js";

const POWER = "<math><msup><mn>10</mn><mn>3</mn></msup></math>";
const TYPED = "## Soil\n\n$a$ and\n\n- [x] done";
const CLASSIC = "<h2>Soil</h2>\n<p>$a$ and</p>\n<ul>\n<li>[x] done</li>\n</ul>";

test("an entry keeps the Markdown rules that it was written under until its text is edited", async ({
  site,
}) => {
  const { parts } = site;
  const ada = await site.blogger("ada");
  const { id, editUrl } = await ada.publish({ title: "Old", format: "markdown", text: TYPED });
  await parts.db("entries").update({ classicMarkdown: true });
  const htmlOf = async (blogger) => (await entriesOf(blogger)).old.textHtml;

  await reformatEntry(parts, ada.weblog, id);
  expect(await htmlOf(ada)).toBe(CLASSIC);
  await ada.save({ id, tags: "beds", plugins: ["emoticons"] });
  await ada.submit(editUrl, "Post to Weblog", { title: "Older", text: TYPED.replaceAll("\n", "\r\n") });
  expect(await entriesOf(ada)).toMatchObject({ old: { title: "Older", textHtml: CLASSIC } });
  expect((await ada.submit(editUrl, "Preview")).html).toContain(CLASSIC);

  const exported = await unzip(await exportOf(ada));
  const ofEarlierRelease = exported["entries.jsonl"].toString().replace('"classicMarkdown":true,', "");
  expect(ofEarlierRelease).not.toContain("classicMarkdown");
  for (const [name, entries] of [
    ["bea", exported["entries.jsonl"]],
    ["cyd", ofEarlierRelease],
  ]) {
    const other = await site.blogger(name);
    await importBytes(other, await zipOf({ ...exported, "entries.jsonl": entries }));
    expect(await htmlOf(other), name).toBe(CLASSIC);
  }

  const edit = { text: `${TYPED}\n- [ ] more` };
  expect((await ada.submit(editUrl, "Preview", edit)).html).toContain("<math");
  await ada.submit(editUrl, "Post to Weblog", edit);
  expect(await htmlOf(ada)).toMatch(/<h2 id="soil">.*<math.*checked/s);
  const dee = await site.blogger("dee");
  await importBytes(dee, await exportOf(ada));
  expect(await htmlOf(dee)).toBe(await htmlOf(ada));

  const revision = await parts.db("entryRevisions").where({ entryId: id }).orderBy("id").first();
  await ada.submit(`${editUrl}?revision=${revision.id}`, "Post to Weblog");
  expect(await htmlOf(ada)).toBe(CLASSIC);
});

test("what an earlier sanitiser took out comes back after an upgrade", async ({ startSite }) => {
  const site = await planetSite(startSite);
  const { db } = site.parts;
  const ada = await site.blogger("ada");
  const ruby = "<ruby>東<rt>とう</rt></ruby><ruby>京<rt>きょう</rt></ruby>";
  const power = await ada.publish({ title: "Power", format: "markdown", text: `${POWER} $a$` });
  const tokyo = await ada.publish({ title: "Town", text: "Not yet" });
  const textile = await ada.publish({ title: "Textile", plugins: ["textile"], text: "*a*" });
  await comment(site, power.url, { content: "When n<p only.\n\n> quoted" });
  const item = { guid: "1", description: `<img src="data:image/gif;base64,R0lG" data-src="/a.jpg">${POWER}` };
  const other = await otherSite({ "/rss": rss("Other", [item]) });
  await site.subscribe(`${other.url}/rss`);
  await site.refresh();

  // As the first release stored them.
  await db("entries").where({ id: power.id }).update({ textHtml: "<p>103 $a$</p>" });
  await db("entries")
    .where({ id: tokyo.id })
    .update({ text: ruby, textHtml: `<p>${ruby}</p>` });
  await db("weblogs").update({
    description: '<a href="xmpp:ada@a.example">Chat</a>',
    descriptionHtml: "<a>Chat</a>",
  });
  await db("comments").update({ contentHtml: "When n<p> quoted</p>" });
  await db("planetItems").update({ html: "103", hash: "old", textHash: "old" });
  await site.configure({ "plugins.offered": ["emoticons"] });
  await db.raw(
    "alter table entries drop classic_markdown; alter table entry_revisions drop classic_markdown",
  );
  for (const name of ["230-classic-markdown", "231-clean-stored-text-again"])
    await db.raw(readFileSync(packagePath(`migrations/${name}.sql`), "utf8"));
  for (const task of ["reformat-all-entries", "reformat-all-comments", "planet-read-again"])
    await site.runTask(task);
  site.clock.advance(86_400_000);
  await site.refresh();

  expect(await entriesOf(ada)).toMatchObject({
    power: { textHtml: `<p>${POWER} $a$</p>`, version: 1, updatedAt: power.updatedAt },
    textile: { textHtml: textile.textHtml },
  });
  expect((await site.get(power.url)).text).toContain('<a href="xmpp:ada@a.example">Chat</a>');
  expect((await shown(site, power.url))[0]).toMatch(/^When n<p only\.\s*> quoted$/);
  expect((await site.visitor.open(tokyo.url)).html).toContain('description" content="東京">');
  expect(await site.visitor.read(`/page/ada/search?q=${encodeURIComponent("東京")}`)).toContain("Town");
  expect(await db("planetItems").pluck("html")).toEqual([
    `<img src="http://elsewhere.example/a.jpg" />${POWER}`,
  ]);
});

test("an import keeps players and formulas, and its report names what readers will not get", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const content = (html) => ({ "content:encoded": html });
  const report = await importBytes(
    ada,
    wxr([
      post(
        1,
        "kept",
        content(
          `<iframe src="//video.example/embed/a" frameborder="0"></iframe>\n\n${POWER.replace("<mn>", "\n\n<mn>")}`,
        ),
      ),
      post(2, "lazy", content('<img src="data:image/gif;base64,R0lG" data-src="/a.jpg">')),
      post(
        3,
        "lost",
        content('<script src="https://a.example/a.js"></script><embed src="https://a.example/a.swf">'),
      ),
    ]),
  );
  const { kept, lazy, lost } = await entriesOf(ada);
  expect(kept.textHtml).toMatch(
    /<iframe src="https:\/\/video.example\/embed\/a".*<msup>\s*<mn>10<\/mn><mn>3/s,
  );
  expect(lazy.textHtml).toContain('<img src="https://old.example/a.jpg" />');
  expect(lost.textHtml).toContain('<a href="https://a.example/a.swf">');
  expect(report.notes).toEqual([
    { name: lost.title, reason: { key: "import.note.dropped", values: { names: "<script>, <embed>" } } },
  ]);
});

test("formulas and directions reach feeds and the Planet, and a list has no heading's id twice", async ({
  startSite,
}) => {
  const site = await planetSite(startSite);
  const ada = await site.blogger("ada", { locale: "de" });
  const text = "[Go](#soil)\n## Soil\n$10^3$\n\nשלום עולם\n\n> [!NOTE]\n> Wasser";
  await ada.publish({ title: "One", format: "markdown", text });
  const { url } = await ada.publish({ title: "Two", format: "markdown", text });
  const [item] = JSON.parse((await site.get("/json/ada")).text).items;
  for (const html of [
    item.content_html,
    (await site.get("/planet")).text,
    (await site.get("/page/ada")).text,
  ]) {
    expect(html).toMatch(/<msup><mn>10<\/mn><mn[^>]*>3.*<p dir="rtl">שלום.*<strong>Hinweis/s);
    expect(html).toContain(`${url}#soil"`);
  }
  for (const list of ["/planet", "/page/ada"]) expect((await site.get(list)).text).not.toContain('id="soil"');
  expect((await site.get(url)).text).toContain('id="soil"');
  expect((await site.get("/rss/ada")).text).toMatch(/(<|&lt;)msup/);
  expect((await site.get("/rss/ada?excerpts=true")).text).toContain("Go Soil 10³");
});
