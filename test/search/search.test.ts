import fc from "fast-check";
import { expect } from "vitest";
import { searchEntries } from "../../src/search/search-entries.js";
import { Freshness } from "../../src/platform/cache/freshness.js";
import { test } from "../support/site.js";

const search = (site, q, path = "/page/ada/search", more = {}) =>
  site.visitor.open(`${path}?${new URLSearchParams({ q, ...more })}`);

function titlesOn(page) {
  expect(page.status).toBe(200);
  const texts = page.texts("h2");
  return page
    .all("h2")
    .flatMap((each, index) => (/search-hit/.test(each.parent.attribs.class) ? [texts[index]] : []));
}

const titles = async (...where) => titlesOn(await search(...where));

test("a reader finds words in any form, and phrases, and sees them marked", async ({ site }) => {
  const ada = await site.blogger("ada");
  await ada.publish({
    title: "Running notes",
    text: "<p>To be or not to be at the <b>Café</b> in Straße 5.</p>",
  });
  await ada.publish({
    title: "Walls",
    summary: "A teaser.",
    tags: "masonry",
    text: `<p class="secret">${"Some filler. ".repeat(60)}She runs by the south wall &lt;b&gt; happily.</p>`,
  });
  await ada.publish({ title: "旅行", text: "昨日は東京タワーに行きました。我喜欢北京烤鸭。서울에서 왔어요" });
  await ada.publish({ title: "Elsewhere", text: "関東。京都の wall south" });

  expect(await titles(site, "RUN")).toEqual(["Running notes", "Walls"]);
  for (const q of ["cafe", "CAFÉS", "cafe\u0301", "strasse", '"to be or not to be"', "notes cafe"])
    expect(await titles(site, q), q).toEqual(["Running notes"]);
  for (const q of ['"south wall"', "“south walls”", "teaser", "masonry"])
    expect(await titles(site, q), q).toEqual(["Walls"]);
  for (const q of ["東京", "タワー", "ﾀﾜｰ", "烤鸭", "鸭", "서울", "旅"])
    expect(await titles(site, q), q).toEqual(["旅行"]);
  for (const q of ["secret", "cafe wall", '"notes to be"', "京東", "ダワー"])
    expect(await titles(site, q), q).toEqual([]);

  const page = await search(site, '"south wall" run');
  expect(page.texts("mark")).toEqual(["runs", "south wall"]);
  expect(page.texts("p.p-summary")[0]).toMatch(/^….*filler\. She runs by the south wall <b> happily\.$/);
  expect((await search(site, "cafe running")).texts("mark")).toEqual(["Running", "Café"]);
  expect((await search(site, "東京")).texts("mark")).toEqual(["東京"]);
  expect(page.link("Edit")).toBeUndefined();
  for (const path of ["/search", "/page/ada/search"])
    expect((await ada.open(`${path}?q=teaser`)).link("Edit")).toMatch(/entries\/\d+$/);
});

test("only what is public is found, from the moment it is", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bo = await site.blogger("bo");
  const draft = await ada.saveDraft({ title: "Draft", text: "tulip" });
  await ada.publish({ title: "Later", text: "tulip", publishedAt: "2030-05-01T09:00" });
  await bo.publish({ title: "Other", text: "tulip" });
  expect(await titles(site, "tulip")).toEqual([]);
  expect(titlesOn(await site.visitor.submit("/", "Search", { q: "tulip" }))).toEqual(["Other"]);

  site.clock.set("2030-05-01T09:00Z");
  expect(await titles(site, "tulip")).toEqual(["Later"]);
  await ada.publish({ id: draft.id });
  expect(await titles(site, "tulip", "/search")).toEqual(["Later", "Draft", "Other"]);
  await ada.publish({ id: draft.id, text: "rose" });
  await bo.configure({ active: false });
  expect(await titles(site, "tulip", "/search")).toEqual(["Later"]);
  expect(await titles(site, "tulip", "/page/bo/search")).toEqual(["Other"]);
  expect(await titles(site, "rose")).toEqual(["Draft"]);
  await ada.saveDraft({ id: draft.id });
  expect((await search(site, "rose")).text).toContain("No entries found");
});

test("words are stemmed in their weblog's language, also after it changes", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bo = await site.blogger("bo", { locale: "ru" });
  await ada.publish({ title: "Chevaux", text: "Les pommes sont mangées." });
  await bo.publish({ title: "Ёлки", text: "Красивые книги" });
  expect(await titles(site, "cheval")).toEqual([]);

  await ada.configure({ locale: "fr" });
  await site.runTask("search-reindex");
  for (const q of ["cheval", "manger", "mangees"])
    expect(await titles(site, q, "/search"), q).toEqual(["Chevaux"]);
  expect((await search(site, "елка красивая книга", "/search")).texts("mark")).toEqual([
    "Ёлки",
    "Красивые",
    "книги",
  ]);

  await site.parts.db("searchPassages").delete();
  await site.runTask("search-rebuild");
  expect(await titles(site, "pomme")).toEqual(["Chevaux"]);
});

test("paging reaches every match once, and an old entry with the word in its title leads", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  await ada.submit(ada.editor("categories"), "Add Category", { name: "Bulbs" });
  const { id: categoryId } = await site.parts.db("categories").where({ name: "Bulbs" }).first();
  await ada.publish({ title: "Tulips", text: "The oldest.", categoryId });
  for (let day = 1; day <= 114; day++) await ada.publish({ title: `Day ${day}`, text: "A tulip." });

  let page = await search(site, "tulip");
  expect(page.text).toContain("More than 100 entries found");
  const seen = titlesOn(page);
  while (page.link("More results"))
    seen.push(...titlesOn((page = await site.visitor.open(page.link("More results")))));
  expect(seen).toEqual(["Tulips", ...Array.from({ length: 114 }, (_, index) => `Day ${114 - index}`)]);
  expect(page.text).toContain("115 entries found");
  expect(await titles(site, "tulip", undefined, { catname: "/Bulbs" })).toEqual(["Tulips"]);
  expect(await titles(site, "tulip", undefined, { page: "900" })).toEqual([]);
  expect(await titles(site, "tulip", "/search", { page: "-1e99" })).toHaveLength(10);
});

test("an entry of 5 MB is found by its first and last words together, and by a phrase anywhere", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const word = (index) => (index % 9 ? `w${(index % 30_000).toString(36)}`.padEnd(40, "q") : "the");
  const filler = Array.from({ length: 141_000 }, (_, index) => word(index)).join(" ");
  const text = `aardvark ${filler} beyond the zebras`;
  expect(text.length).toBeGreaterThan(5_000_000);
  await ada.publish({ title: "Long", text });

  expect(await titles(site, "aardvark zebra long")).toEqual(["Long"]);
  expect(await titles(site, "aardvark giraffe")).toEqual([]);
  expect(await titles(site, '"aardvark zebra"')).toEqual([]);
  const page = await search(site, '"beyond the zebra"', "/search");
  expect(page.texts("mark")).toEqual(["beyond the zebras"]);
  expect(page.html.length).toBeLessThan(10_000);
});

test("any text can be searched for, and finds the entry that it came from", async ({ site }) => {
  const ada = await site.blogger("ada");
  for (const q of [
    "",
    "'",
    '"',
    "a:* & !(b <-> \\",
    "%_\0",
    "\u0301",
    "ﷺ ŉ",
    "x".repeat(5000),
    "<script>alert(1)</script>",
  ])
    for (const path of ["/search", "/page/ada/search"]) {
      const page = await search(site, q, path);
      expect(titlesOn(page)).toEqual([]);
      expect(page.html).not.toContain("<script>alert");
    }

  const anyText = fc.string({
    unit: fc.oneof(fc.constantFrom(..."ab é'\\東ー:&"), fc.string({ unit: "grapheme", maxLength: 1 })),
  });
  const { id } = await ada.publish({ title: "First" });
  const findsItself = fc.asyncProperty(anyText, async (text) => {
    const { title } = await ada.publish({ id, title: `x ${text}` });
    const { hits } = await searchEntries({ parts: site.parts, freshness: new Freshness() }, { q: title });
    expect(hits.map((hit) => hit.id)).toEqual([id]);
  });
  await fc.assert(findsItself, { seed: 7, numRuns: 60 });
});

test("letters, digits and signs count as each language has them", async ({ site }) => {
  const ada = await site.blogger("ada", { locale: "tr" });
  const texts = {
    Persian: "کتابی که می\u200cخواهم در ۱۴۰۳ نمیدانم",
    Arabic: "مدرسة على ٱلبيت",
    Thai: "ปี๒๕๖๗",
    Turkish: "KIZLARIN İZMİR",
    Others: "ශ්\u200dරී Ինչո՞ւ мʼяч 10³",
    Plus: "I write C++17 in Notepad++.",
    Sharp: "C#で ASP.NET",
    Vitamin: "Vitamin C, caught in a net, for 103 days",
  };
  for (const [title, text] of Object.entries(texts)) await ada.publish({ title, text });
  const queries = {
    Persian: ["كتابي", "1403", "١٤٠٣", "میخواهم", "می\u200cخواهم", "نمی\u200cدانم", "در،كتابي"],
    Arabic: ["مدرسه", "علي", "البيت"],
    Thai: ["2567", "๒๕๖๗"],
    Turkish: ["kız", "izmir"],
    Others: ["ශ්රී", "ինչու", "м'яч", "10³"],
    Plus: ["C++", "c++17", "Ｃ＋＋", "notepad"],
    Sharp: ["C#", ".NET", "asp.net"],
    Vitamin: ["103", '"vitamin c"'],
  };
  for (const [title, list] of Object.entries(queries))
    for (const q of list) expect.soft(await titles(site, q), q).toEqual([title]);
  for (const [q, mark] of Object.entries({ "c++": "C++", 1403: "۱۴۰۳", كتابي: "کتابی", 2567: "๒๕๖๗" }))
    expect.soft((await search(site, q)).texts("mark"), q).toEqual([mark]);
});

test("every word of a Thai entry is found, however often its letters come before", async ({ site }) => {
  const ada = await site.blogger("ada", { locale: "th" });
  const words = ["ตลาด", "ปลา", "ราคา", "อาหาร"];
  const filler = "การมานาน";
  await ada.publish({ title: "Short", text: filler.repeat(595) + words.join("") });
  await ada.publish({ title: filler.repeat(60), text: filler.repeat(30) + words.join("") });
  await ada.publish({ title: "Long", text: words.map((word) => filler.repeat(700) + word).join("") });
  for (const q of [...words, words.join(" ")]) expect.soft(await titles(site, q), q).toHaveLength(3);
});
