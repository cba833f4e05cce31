import { expect } from "vitest";
import { addCategory } from "../../src/entries/categories/edit-categories.js";
import { builtInMacros } from "../../src/themes/reference/built-in-macros.js";
import { portable, seed } from "../comments/support.js";
import { test } from "../support/site.js";
import { designer } from "./support.js";

const WEBLOG = `<html><head><title>{{ showWebsiteTitle() }}</title><style>{{ includePage("_css") }}</style>
{{ showRSSAutodiscoveryLink() }}</head><body><h1>{{ showWebsiteTitle() }}</h1><p>{{ showWebsiteDescription() }}</p>
{{ showWeblogCategoryChooser() }}{{ showWeblogEntries("_day", 2) }}{{ showNextPreviousControl() }}
{{ showWeblogCalendar() }}{{ showRSSBadge() }}{{ showRSSLinks() }}
{{ showBookmarks("Blogroll", true, false) }}{{ showBookmarks("News", true, false) }}
{{ showBasicNavBar(true) }}{{ showEditorNavBar(true) }}{{ showReferrers(30, 20) }}</body></html>`;

const DAY = `<div class="entry">{{ showDayPermalink(day) }} {{ showEntryDate(day) }}</div>
{% for entry in entries %}<b class="title">{{ entry.title }}</b> {{ entry.text }} ({{ entry.pubTime }})
{{ showEntryPermalink(entry) }} {{ showCommentsPageLink(entry) }}{% endfor %}{{ showLinkbacks(day) }}`;

const DECORATOR = `<html><head>{{ showContentType("text/html; charset=utf-8") }}{{ showContentLanguage(locale.language) }}
{{ showRSSAutodiscoveryLink() }}<script src="{{ ctxPath }}/theme/scripts/roller.js"></script>
<title>{{ showWebsiteTitle() }} : {{ showPageName() }}</title></head><body><header>Top</header>{{ decorator_body }}</body></html>`;

test("templates in Roller's manner render, with paging, comments and a decorator", async ({ site }) => {
  const ada = await designer(site, "ada", { title: "Garden" });
  for (const day of [1, 2, 3]) {
    const entry = await ada.publish({ title: `Day ${day}`, publishedAt: `2030-04-0${day}T10:00` });
    const linkback = { kind: "linkback", url: "https://example.org/", name: "Elsewhere" };
    await seed(ada, entry, [portable(day, linkback), portable("spam", { ...linkback, status: "spam" })]);
  }
  await ada.write("Weblog", WEBLOG);
  await ada.write("_day", DAY);
  await ada.write("_css", "a > b { color: red }");
  let home = await site.visitor.open("/page/ada");
  expect(await site.parts.db("templateFailures")).toEqual([]);
  expect(home.texts(".title")).toEqual(["Day 3", "Day 2"]);
  expect(home.texts(".linkbacks")).toEqual(["Elsewhere Comment 3", "Elsewhere Comment 2"]);
  expect(home.link("#")).toBe("/page/ada/20300403");
  expect(home.texts("style")).toEqual(["a > b { color: red }"]);
  expect(home.link("RSS")).toBe("/rss/ada");
  expect((await site.visitor.open(home.link("Older entries"))).texts(".title")).toEqual(["Day 1"]);
  await ada.configure({ entriesPerPage: 1 });
  expect((await site.visitor.open("/page/ada")).texts(".title")).toEqual(["Day 3", "Day 2"]);
  expect((await site.visitor.open(home.link("Permalink"))).all("textarea")).toHaveLength(1);

  await ada.write("_decorator", DECORATOR);
  home = await site.visitor.open("/page/ada");
  expect([
    home.all("body").length,
    home.texts("title"),
    home.texts("header"),
    home.all("style").length,
  ]).toEqual([1, ["Garden : Weblog"], ["Top"], 1]);
  expect((await ada.show("<p>Only me</p>")).text).toBe("TopOnly me");
  await ada.write("_decorator", "Before {{ decorator_body }} after");
  expect(await site.visitor.read("/page/ada")).toMatch(/^Before Garden.* after$/);
  expect((await site.visitor.open("/page/ada/_css")).html).toBe("a > b { color: red }");
});

test("variables, lists and content types give what the manual says", async ({ startSite }) => {
  const site = await startSite({ BASE_PATH: "/roller" });
  const ada = await designer(site, "ada", { timeZone: "Asia/Tokyo" });
  const trips = await addCategory(site.parts, await ada.actor(), ada.weblog, { name: "Trips" });
  await ada.publish({
    title: "Kyoto & back",
    categoryId: trips.id,
    tags: ["japan", "rail"],
    publishedAt: "2030-03-31T16:00Z",
    text: `<pre>code</pre><p>${"word ".repeat(700)}</p><img src="/a.png?x=1&amp;y=2" alt="">`,
  });
  await ada.publish({ title: "Home", tags: ["rail"], publishedAt: "2030-02-10T10:00Z" });
  await ada.publish({ title: "Colophon", kind: "page" });

  const expected = {
    "ctxPath ~ ' ' ~ uploadPath": "/roller /roller/resources/ada",
    absBaseURL: site.url.slice(0, -1),
    "userName ~ user.userName ~ website.creator.userName": "adaadaada",
    "page.name ~ page.link": "Trialtrial",
    "requestParameters | dump": '{"sort":"up"}',
    "formatDate(toStringFormat, now)": "Wednesday May 01, 2030",
    "dateFormatter.format(entries[0].pubTime, plainFormat)": "20300401",
    "showTimestamp(now)": "May 01 2030, 05:00:00 PM GMT+9",
    "entries[0].imageUrl": "/a.png?x=1&y=2",
    "entries[0].readingMinutes": "3",
    "entries[0].excerpt | truncate(9)": "word word...",
    "entries[0].creator.url": "/roller/page/ada/authors/ada",
    "showEntryTags(entries[0])": "japanrail",
    "getTags(1) | join('', 'name')": "rail",
    "showRecentEntries(5)": "Kyoto & backHome",
    "showRecentEntriesInCategory(5, 'trips')": "Kyoto & back",
    "showWeblogEntriesInCategory('_titles', 5, '/General')": "Home",
    "showArchiveLinks()": "April 2030 1February 2030 1",
    "getPages() | join(',', 'title')": "Colophon,Trial",
    "showResourcePath('a b.png')": "/roller/resources/ada/a%20b.png",
    "utilities.truncateNicely('<b>one</b> two three four', 5, 12)": "one two…",
    "stringUtils.split('a b') | join('+') ~ stringUtils.right('abc', 2)": "a+bbc",
  };
  await ada.write("_titles", "{{ entries | join('', 'title') }}");
  const page = await ada.show(
    Object.keys(expected)
      .map((code) => `<section>{{ ${code} }}</section>`)
      .join(""),
    "?sort=up&other=1",
  );
  expect(
    Object.fromEntries(page.texts("section").map((text, index) => [Object.keys(expected)[index], text])),
  ).toEqual(expected);

  await ada.show("{{ formatDate('mm', now) }}");
  site.clock.advance(60_000);
  expect(await site.visitor.read("/roller/page/ada/trial")).toBe("01");
  await ada.write("Weblog", "{{ showBigWeblogCalendar() }}");
  expect((await site.visitor.open("/roller/page/ada/203004")).texts(".day-entry")).toEqual(["Kyoto & back"]);

  await ada.write("latest.json", "{{ { title: entries[0].title, n: [1, null] } | dump }}");
  const json = await site.visitor.open("/roller/page/ada/latest.json");
  expect([json.headers.get("content-type"), json.json]).toEqual([
    "application/json; charset=utf-8",
    { title: "Kyoto & back", n: [1, null] },
  ]);
  expect((await ada.show('{{ entries[0].title }}{{ setContentType("text/plain") }}')).html).toBe(
    "Kyoto & back",
  );
});

test("every macro that needs no more than an entry or a day renders", async ({ site }) => {
  const ada = await designer(site);
  const { url } = await ada.publish({ title: "One", text: "Words", tags: ["a"] });
  const calls = builtInMacros()
    .map(({ signature }) => signature.replace(/,? ?\w+=("[^"]*"|[^,)]*)/g, ""))
    .filter((call) => /\((entry|day)?\)$/.test(call));
  expect(calls.length).toBeGreaterThan(45);
  await ada.write(
    "Weblog",
    `{% set day = entry.pubTime %}${calls.map((call) => `{{ ${call} }}`).join("\n")}The end`,
  );
  const page = await site.visitor.open(url);
  expect(await site.parts.db("templateFailures")).toEqual([]);
  expect(page.html).toMatch(/The end$/);
});

test("a list of entries that together pass a page's limit shows their beginnings", async ({ site }) => {
  const ada = await site.blogger("ada");
  for (const title of "ABCDE") await ada.publish({ title });
  await site.parts.db.raw("update entries set text_html = '<p>' || repeat('long ', 1000000) || '</p>'");
  const home = await site.visitor.open("/page/ada");
  expect(home.all(".read-more")).toHaveLength(5);
});
