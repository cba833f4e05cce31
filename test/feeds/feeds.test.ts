import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { HOUR } from "../../src/platform/clock.js";
import { needPython } from "../support/needs.js";
import { test } from "../support/site.js";

const READ_FEED = `
import feedparser, json, sys
feed = feedparser.parse(sys.stdin.buffer.read())
print(json.dumps({"complaint": str(feed.get("bozo_exception", "")), "version": feed.version,
                  "titles": [entry.title for entry in feed.entries]}))`;

test("feedparser reads every feed without complaint, whatever the titles hold", async ({ site, skip }) => {
  const python = needPython("feedparser", skip);
  const ada = await site.blogger("ada", { title: "A ]]> & \u0008 weblog" });
  for (const title of ["a ]]> b ]]> c", "Q & A", "bell\u0007 and \uffff", "🎉 日本語"]) {
    await ada.publish({ title, summary: title, text: `<p>${title}</p>` });
  }

  for (const [format, version] of [
    ["rss", "rss20"],
    ["atom", "atom10"],
  ]) {
    for (const path of [`/${format}`, `/${format}/ada`, `/${format}/ada?catname=/General`]) {
      const input = (await site.visitor.open(path)).bytes;
      expect(JSON.parse(execFileSync(python, ["-c", READ_FEED], { input }).toString())).toEqual({
        complaint: "",
        version,
        titles: ["🎉 日本語", "bell and", "Q & A", "a ]]> b ]]> c"],
      });
    }
  }
});

test("links in content are absolute, and an id outlives a new title and a new site address", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const entry = await ada.publish({ title: "Hello", text: '<a href="/about">me</a>' });
  const [before] = (await site.visitor.open("/json/ada")).json.items;
  expect(before.content_html).toContain(`href="${site.url}about"`);

  await ada.publish({ id: entry.id, title: "Goodbye" });
  await site.configure({ "site.absoluteUrl": "https://blogs.example.org" });
  const [after] = (await site.visitor.open("/json/ada")).json.items;
  expect(after).toMatchObject({
    id: before.id,
    title: "Goodbye",
    url: "https://blogs.example.org/page/ada/entry/hello",
  });
});

test.for(["rss", "atom", "json"])(
  "an unchanged %s feed keeps its ETag when it is made again",
  async (format, { site }) => {
    await (await site.blogger("ada")).publish({ title: "Hello" });
    const first = await site.visitor.open(`/${format}/ada`);
    if (format === "rss") expect(first.html).toContain("<lastBuildDate>Wed, 01 May 2030 08:00:00 GMT<");

    site.clock.advance(HOUR);
    site.parts.cache.outdate("all");
    const headers = { "If-None-Match": first.headers.get("etag") };
    expect((await site.visitor.request(`/${format}/ada`, { headers })).status).toBe(304);
  },
);

test("the site's own feeds give the admin's address", async ({ site }) => {
  await site.configure({ "site.adminEmail": "admin@example.org" });
  for (const path of ["/rss", "/atom"])
    expect((await site.visitor.open(path)).html).toContain("admin@example.org");
});

test("the site's settings decide how many entries a feed holds", async ({ site }) => {
  const ada = await site.blogger("ada");
  for (const title of "ABCD") await ada.publish({ title });
  await site.configure({ "feeds.defaultEntries": 2, "feeds.maxEntries": 3 });

  expect((await site.visitor.open("/json/ada")).json.items).toHaveLength(2);
  expect((await site.visitor.open("/json/ada?count=100")).json.items).toHaveLength(3);
});
