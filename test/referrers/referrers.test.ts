import { expect } from "vitest";
import { DAY, HOUR } from "../../src/platform/clock.js";
import { counterOf } from "../../src/referrers/counter.js";
import { MOST_REFERRERS_KEPT } from "../../src/referrers/write-hits.js";
import { html, LOOPBACK, stored, weblogWithEntry } from "../comments/support.js";
import { webServer } from "../support/loopback-servers.js";
import { startSite, test } from "../support/site.js";

const arrive = (site, path, Referer, headers = {}) =>
  site.visitor.request(path, { headers: { ...(Referer && { Referer }), ...headers } });

const flush = (site) => counterOf(site.parts).flush();

async function rankings(blogger, query = "") {
  const page = await blogger.open(blogger.editor(`referrers?${query}`));
  return {
    hits: page.texts("dd").map(Number),
    referrers: page.texts(".referrer"),
    entries: page.texts(".read-entry"),
    page,
  };
}

test("readers who arrive are counted and ranked by the weblog's days; robots and its own pages are not", async ({
  startSite,
}) => {
  const site = await startSite({ BASE_PATH: "/roller" });
  const { ada, entry } = await weblogWithEntry(site);
  await ada.configure({ timeZone: "Asia/Tokyo", blacklist: "spam.example" });
  const home = "/roller/page/ada";
  for (const from of ["https://a.example/x?id=1&utm_source=y", "https://u:p@a.example/x?id=1#top"])
    await arrive(site, entry.url, from);
  await arrive(site, home, "https://a.example/x?id=1");
  await arrive(site, home, "https://b.example/buy%20viagra");
  await arrive(site, home, `${site.url}page/adam`);
  await arrive(site, home, "javascript:alert(1)");
  await arrive(site, home);
  expect(site.parts.cache.hits).toBeGreaterThan(3);
  for (const from of [`${site.url}page/ada`, `${site.url}editor`, "https://www.spam.example/"])
    await arrive(site, entry.url, from);
  await arrive(site, entry.url, "https://c.example/", {
    "User-Agent": "Mozilla/5.0 (compatible; Googlebot/2.1)",
  });
  await arrive(site, `${home}/entry/missing`, "https://c.example/");
  expect(site.visitor.cookies.size).toBe(0);

  const today = await rankings(ada);
  expect(today).toMatchObject({ hits: [7, 7, 7], entries: ["Tulips 2 2"] });
  expect(today.referrers).toEqual([
    "a.example/x?id=1 3 3",
    expect.stringContaining("page/adam 1 1"),
    "b.example/buy%20viagra 1 1",
  ]);
  expect(await rankings(ada, `entry=${entry.id}`)).toMatchObject({
    hits: [2, 2, 2],
    referrers: ["a.example/x?id=1 2 2"],
  });
  expect((await site.visitor.open("/roller/")).texts(".hot-weblogs")).toEqual([
    "Hot weblogs ada 7 hits today",
  ]);

  await arrive(site, entry.url, "https://a.example/x?id=1");
  site.clock.advance(7 * HOUR);
  expect((await site.visitor.open("/roller/")).all(".hot-weblogs")).toEqual([]);
  await arrive(site, entry.url, "https://a.example/x?id=1");
  const tomorrow = await rankings(ada);
  expect(tomorrow).toMatchObject({ hits: [1, 9, 9], referrers: ["a.example/x?id=1 1 5"] });
  expect(
    tomorrow.page
      .all("rect")
      .map(({ attribs }) => attribs.height)
      .slice(-3),
  ).toEqual(["0%", "100%", "12.5%"]);

  const eve = await site.blogger("eve");
  const ids = tomorrow.page.all("input").find(({ attribs }) => attribs.name === "ids").attribs.value;
  await eve.open(eve.editor("referrers"), {
    method: "POST",
    body: new URLSearchParams({ ids, _token: (await eve.open(eve.editor("categories"))).token }),
  });
  expect((await eve.open(eve.editor(`referrers?entry=${entry.id}`))).status).toBe(404);
  expect((await ada.submit(tomorrow.page, "Delete selected", { ids })).text).toContain("1 referrer deleted");
  await ada.configure({ blacklist: "viagra" });
  expect((await rankings(ada, "period=allTime")).referrers).toEqual([
    expect.stringContaining("page/adam 0 1"),
  ]);
  await ada.submit(ada.editor("referrers"), "Reset today's hits");
  expect((await rankings(ada)).hits).toEqual([0, 8, 9]);
  site.clock.advance(32 * DAY);
  expect((await site.runTask("hits-tidy")).result).toBe("2 removed");
  await ada.submit(ada.editor("referrers"), "Reset everything");
  expect(await rankings(ada, "period=allTime")).toMatchObject({
    hits: [0, 0, 0],
    referrers: [],
    entries: [],
  });
});

test("a flood of made-up referrers is counted, but fills neither memory nor the table", async ({ site }) => {
  const { ada, entry } = await weblogWithEntry(site);
  const { tally } = counterOf(site.parts);
  const hit = (url) => tally.add(ada.weblog.id, entry.id, url, +site.clock.now());
  for (const url of ["https://friend.example/", "https://friend.example/"]) hit(url);
  for (let batch = 0; batch < 5; batch++) {
    for (let index = 0; index < 200_000; index++) hit(`https://flood.example/${batch}/${index}`);
    await flush(site);
  }
  const rows = await site.parts.db("referrers").orderBy("totalHits", "desc");
  expect([rows.length, rows[0].url]).toEqual([MOST_REFERRERS_KEPT, "https://friend.example/"]);
  expect(await site.parts.db("totalHits").pluck("hits")).toEqual([1_000_002, 1_000_002]);

  for (let index = 0; index < 10_000; index++) hit(`https://flood.example/${index}`);
  expect([...tally.take().get(ada.weblog.id).pages.values()].map(({ referrers }) => referrers.size)).toEqual([
    500,
  ]);
});

test("the last hits are written at shutdown, also those of an entry that is gone", async ({ site }) => {
  const { ada, entry } = await weblogWithEntry(site);
  const second = await startSite({ DATABASE_URL: site.env.DATABASE_URL });
  await arrive(second, entry.url, "https://a.example/");
  await site.parts.db("entries").delete();
  await second.stop();
  expect(await rankings(ada)).toMatchObject({ hits: [1, 1, 1], entries: [] });
});

test("linkback extraction, once it is on, shows what a referring page or its feed says", async ({
  startSite,
}) => {
  const site = await startSite(LOOPBACK);
  const { entry } = await weblogWithEntry(site);
  const link = `<a href="${site.parts.urls.absolute(entry.url)}">tulips</a>`;
  const feed = `<rss><channel><title>Cy's weblog</title><item><title>Spring</title><link>/spring</link>
    <description><![CDATA[Ada has ${link}.]]></description></item></channel></rss>`;
  const other = await webServer((req, res) => {
    if (req.url === "/feed") return res.writeHead(200, { "Content-Type": "application/rss+xml" }).end(feed);
    if (req.url.startsWith("/home"))
      return html(res, '<link rel="alternate" type="application/rss+xml" href="/feed">');
    html(res, `<title>Links</title><ul><li>Roses</li><li>Early ${req.url === "/liar" ? "" : link}</li></ul>`);
  });
  const refer = async (...paths) => {
    for (const path of paths) await arrive(site, entry.url, other.url + path);
    await flush(site);
    await site.runTask("linkbacks");
  };
  await refer("/off");
  await site.configure({ "referrers.linkbacks": true });
  await refer("/links", "/liar", "/search?q=tulips");
  await refer("/links", "/home", "/home?page=1");
  expect(other.requests.map(({ url }) => url).sort()).toEqual([
    "/feed",
    "/feed",
    "/home",
    "/home?page=1",
    "/liar",
    "/links",
  ]);
  expect(await stored(site)).toMatchObject([
    { kind: "linkback", title: "Links", content: "Early tulips", url: `${other.url}/links` },
    { name: "Cy's weblog", title: "Spring", content: "Ada has tulips.", url: `${other.url}/spring` },
  ]);
  expect(await site.visitor.read(entry.url)).toContain("Cy's weblog Linkback");
});
