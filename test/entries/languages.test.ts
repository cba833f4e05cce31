import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { anchorFrom } from "../../src/entries/anchors.js";
import { shorten } from "../../src/platform/html/plain-text.js";
import { packagePath } from "../../src/platform/paths.js";
import { test } from "../support/site.js";
import { switchTheme } from "../themes/awkward-weblog.js";

test.for([
  ["tr", "İstanbul", "istanbul"],
  ["tr", "ISPARTA'DA KIŞ", "ıspartada-kış"],
  ["az", "İKİ QIZ", "iki-qız"],
  ["en", "İstanbul In Winter", "istanbul-in-winter"],
  ["lt", "Ìr", "ìr"],
  ["el", "ΟΔΟΣ", "οδος"],
  ["th", "น้ำตก", "น้ำตก"],
  ["th", "ภาษาไทย".repeat(8) + "น้ำตกสวย", "ภาษาไทย".repeat(8)],
  ["hi", "क" + "कि".repeat(40), "क" + "कि".repeat(29)],
  ["de", "Donau\u00addampfer", "donaudampfer"],
  ["he", 'דו״ח צה"ל', "דוח-צהל"],
  ["ca", "Col·lecció", "collecció"],
  ["hy", "Ինչո՞ւ", "ինչու"],
  ["si", "ශ්\u200dරී", "ශ්රී"],
  ["fa", "می\u200cروم ۱۴۰۳", "می-روم-۱۴۰۳"],
  ["en", "10³ and 1½ of H₂O", "10-3-and-1-1-2-of-h2o"],
  ["en", "1️⃣ Start", "1-start"],
])("in %s, the title %s gives its anchor", ([locale, title, anchor]) => {
  expect(anchorFrom(title, locale)).toBe(anchor);
});

test("an excerpt ends with a whole word, and never within a letter", () => {
  expect(shorten("ภาษาไทย".repeat(3), 14)).toBe("ภาษาไทยภาษา…");
  expect(shorten("कि".repeat(10), 8)).toBe("किकिकि…");
  expect(shorten("a👨‍👩‍👧 and more", 7)).toBe("a…");
  expect(shorten("one two three", 10)).toBe("one two…");
});

test("tags are parted and lowered by the weblog's language, and their old addresses answer", async ({
  site,
}) => {
  const ada = await site.blogger("ada", { locale: "tr" });
  const titlesAt = async (tag) => {
    const { json } = await site.visitor.open(`/json/ada?tag=${encodeURIComponent(tag)}`);
    const page = await site.visitor.open(`/page/ada/tags/${encodeURIComponent(tag)}`);
    expect(page.texts(".entry-title")).toEqual(json.items.map(({ title }) => title));
    return page.texts(".entry-title");
  };
  expect(
    await ada.publish({ title: "İzmir", tags: "İZMİR, ILIK, izmir, گل، باغ, ሀ፣ ለ\u200f" }),
  ).toMatchObject({
    anchor: "izmir",
    tags: ["izmir", "ılık", "گل", "باغ", "ሀ", "ለ"],
  });

  const { id } = await ada.publish({ title: "Old" });
  const tags = ["isparta", "گل، لاله"];
  await site.parts.db("entries").where({ id }).update({ tags });
  await ada.configure({ title: "Anew" });
  for (const tag of ["ISPARTA", ...tags]) expect(await titlesAt(tag), tag).toEqual(["Old"]);
  expect((await ada.save({ id, tags: tags.join(", ") })).tags).toEqual(["isparta", "گل", "لاله"]);
  expect(await titlesAt("گل، لاله")).toEqual(["Old"]);
  for (const tag of ["ILIK", "İzmir", "i\u0307zmir"]) expect(await titlesAt(tag), tag).toEqual(["İzmir"]);

  await ada.configure({ locale: "fa" });
  expect((await ada.publish({ title: "Book", tags: "كتابي, کتابی" })).tags).toEqual(["کتابی"]);
  expect(await titlesAt("كتابي")).toEqual(["Book"]);
  await site.parts
    .db("entries")
    .where({ title: "Book" })
    .update({ tags: ["كتابي"] });
  expect(await titlesAt("کتابی")).toEqual(["Book"]);

  await ada.submit(ada.editor("categories"), "Add Category", { name: "İzmir Kışı" });
  for (const path of ["/izmir kışı", "/İZMİR KIŞI"])
    expect((await site.get(`/rss/ada?catname=${encodeURIComponent(path)}`)).status, path).toBe(200);
});

test("a title runs from right to left if its entry does, or if its weblog and its words do", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const title = "eBPF چیست؟";
  const first = await ada.publish({ title, rightToLeft: true });
  const second = await ada.publish({ title: "eBPF, why?" });
  const directionsAt = async (path, wanted = title) => {
    const page = await site.visitor.open(path);
    return ["h1", "h2", ".older"]
      .flatMap((selector) => page.all(selector).filter((_, index) => page.texts(selector)[index] === wanted))
      .map((each) => (page.all("bdi", each)[0] ?? each).attribs.dir);
  };
  for (const path of ["/page/ada", first.url, second.url, "/page/ada/search?q=ebpf", "/search?q=ebpf", "/"])
    expect(await directionsAt(path), path).toEqual(["rtl"]);
  await ada.save({ id: first.id, text: "<p>Linux هسته</p>" });
  expect((await site.visitor.open("/json/ada")).json.items[1].content_html).toMatch(/^<div dir="rtl"><p/);

  await ada.save({ id: first.id, rightToLeft: false });
  expect(await directionsAt("/page/ada")).toEqual(["auto"]);
  await ada.configure({ locale: "fa" });
  await switchTheme(ada, "gazette");
  expect(await directionsAt("/page/ada")).toEqual(["rtl"]);
  expect(await directionsAt("/page/ada", "eBPF, why?")).toEqual(["auto"]);
});

test("an upgrade mends the tags that were stored, and has the search index made again", async ({ site }) => {
  const { db } = site.parts;
  const ada = await site.blogger("ada");
  // So many drafts come first that the work takes more than one job.
  await db.raw(
    `insert into entries (weblog_id, category_id, byline, status, anchor, title, created_at, updated_at)
     select weblog_id, id, '', 'draft', number, '', now(), now() from categories, generate_series(1, 1000) number`,
  );
  const { id } = await ada.publish({ title: "One", text: "C++" });
  await db("entries")
    .where({ id })
    .update({ tags: ["z", "i\u0307zmir", "a", "izmir"] });
  await db("searchPassages").update({ words: `'#${ada.weblog.id}' 'c':1` });
  await db.raw(readFileSync(packagePath("migrations/235-words-by-language.sql"), "utf8"));
  await site.runTask("search-reindex");
  expect(await db("entries").where({ id }).first("tags")).toEqual({ tags: ["z", "izmir", "a"] });
  expect(await site.visitor.read("/page/ada/tags/i%CC%87zmir")).toContain("One");
  expect((await site.visitor.open("/page/ada/search?q=c%2B%2B")).texts("mark")).toEqual(["C++"]);
});
