import { expect } from "vitest";
import { test } from "../support/site.js";
import { designer } from "../themes/support.js";

const COPIED = "author_id, byline, status, title, format, text, text_html, created_at, updated_at";

test("an empty site invites its first user to register", async ({ site }) => {
  expect((await site.visitor.open("/")).link("Register and start writing")).toBe("/register");
});

test("paging reaches every entry once, in both directions, even when their times are equal", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  await ada.configure({ entriesPerPage: 2 });
  for (const title of "ABCDE") await ada.publish({ title });

  let page = await site.visitor.open("/page/ada");
  const seen = [page.texts(".entry-title").join("")];
  for (const link of ["Older entries", "Older entries", "Newer entries", "Newer entries"]) {
    page = await site.visitor.open(page.link(link));
    seen.push(page.texts(".entry-title").join(""));
  }
  expect(seen).toEqual(["ED", "CB", "A", "CB", "ED"]);
  expect(page.link("Newer entries")).toBeUndefined();
});

test("archives and the calendar cut days in the weblog's zone", async ({ site }) => {
  const ada = await site.blogger("ada", { timeZone: "America/New_York" });
  await ada.publish({ title: "Late in March", publishedAt: new Date("2030-04-01T03:59Z") });
  await ada.publish({ title: "Early in April", publishedAt: new Date("2030-04-01T04:00Z") });

  const march = await site.visitor.open("/page/ada/203003");
  expect(march.texts(".entry-title")).toEqual(["Late in March"]);
  expect([march.link("30"), march.link("31"), march.link("›")]).toEqual([
    undefined,
    "/page/ada/20300331",
    "/page/ada/203004",
  ]);
  expect((await site.visitor.open("/page/ada/20300401")).texts(".entry-title")).toEqual(["Early in April"]);
});

test("lists show the summary, and the permalink the text with its tags for machines", async ({ site }) => {
  const ada = await site.blogger("ada");
  const first = await ada.publish({ title: "First" });
  const entry = await ada.publish({
    title: "Tulips",
    summary: "In short",
    text: 'At length <img src="/t.png" alt="">',
  });

  const home = await site.visitor.read("/page/ada");
  expect(home).toContain("In short");
  expect(home).not.toContain("At length");

  const page = await site.visitor.open(entry.url);
  expect(page.texts(".e-content")).toEqual(["At length"]);
  expect(page.all(".h-entry")).toHaveLength(1);
  expect(page.link("First")).toBe(first.url);
  expect(page.html).toContain(`<link rel="canonical" href="${site.url}page/ada/entry/tulips">`);
  expect(page.html).toContain(`<meta property="og:image" content="${site.url}t.png">`);
});

test("what is not there gets a 404 page, in the weblog's theme where there is a weblog", async ({ site }) => {
  await site.blogger("ada", { title: "Ada's Garden" });
  for (const path of ["entry/nothing", "20300231", "203013", "no/such/page"]) {
    const page = await site.visitor.open(`/page/ada/${path}`);
    expect([page.status, ...page.texts("title")]).toEqual([404, "Page not found · Ada's Garden"]);
  }
  const page = await site.visitor.open("/page/nobody");
  expect([page.status, ...page.texts("h1")]).toEqual([404, "Page not found"]);
  expect(site.visitor.cookies.size).toBe(0);
});

test("a large weblog's sitemaps, tags and months hold each entry once, as posts come and go", async ({
  site,
}) => {
  const ada = await designer(site);
  const first = await ada.publish({ title: "First", tags: ["rare"], publishedAt: new Date("2030-03-15Z") });
  await site.parts.db.raw(
    `insert into entries (weblog_id, category_id, anchor, tags, published_at, ${COPIED})
     select weblog_id, category_id, 'copy-' || n, array['common'], '2030-04-10'::timestamptz + n / 7 * interval '1 s', ${COPIED}
     from entries, generate_series(1, 5100) n`,
  );
  const counts = "{% for each in LIST %}{{ each.name or each.title }}={{ each.count }} {% endfor %}";
  await ada.write(
    "Counts",
    ["getTags()", "getMonths()"].map((list) => counts.replace("LIST", list)).join(""),
  );
  async function check(total, lists) {
    const sitemaps = (await site.visitor.open("/sitemap.xml")).texts("loc");
    expect(sitemaps).toHaveLength(2);
    const addresses = [];
    for (const url of sitemaps) addresses.push(...(await site.get(url)).text.match(/\/entry\/[^<]+/g));
    expect([addresses.length, new Set(addresses).size]).toEqual([total, total]);
    expect((await site.visitor.open("/page/ada/counts")).text.trim()).toBe(lists);
  }
  await check(5101, "common=5100 rare=1 April 2030=5100 March 2030=1");
  await ada.publish({ title: "New", tags: ["rare", "new"] });
  await check(5102, "common=5100 new=1 rare=2 May 2030=1 April 2030=5100 March 2030=1");
  await ada.saveDraft({ id: first.id, version: first.version });
  await check(5101, "common=5100 new=1 rare=1 May 2030=1 April 2030=5100");
  expect((await site.get("/sitemaps/ada/3.xml")).status).toBe(404);
});

test("robots.txt leads through the sitemaps to every entry", async ({ site }) => {
  const entry = await (await site.blogger("ada")).publish({ title: "Hello" });
  const [, index] = /Sitemap: (\S+)/.exec((await site.visitor.open("/robots.txt")).html);
  const [sitemap] = (await site.visitor.open(index)).texts("loc");
  expect((await site.visitor.open(sitemap)).texts("loc")).toContain(new URL(entry.url, site.url).href);
});
