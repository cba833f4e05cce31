import { setTimeout as sleep } from "node:timers/promises";
import { expect, vi } from "vitest";
import { usualCacheBytes } from "../../src/platform/config.js";
import { test } from "../support/site.js";

test("a page is made once, whatever unknown parameters it is asked with, and answers 304 to its ETag", async ({
  site,
}) => {
  await (await site.blogger("ada")).publish({ title: "Hello" });
  const { cache } = site.parts;
  const before = cache.misses;

  const pages = await Promise.all(
    [1, 2, 3, 4, 5].map((number) => site.visitor.open(`/page/ada?utm_source=${number}`)),
  );
  expect(cache.misses - before).toBe(1);
  expect(pages[0].headers.get("content-encoding")).toBe("gzip");
  expect(site.visitor.cookies.size).toBe(0);

  const again = await site.visitor.request("/page/ada", {
    headers: { "If-None-Match": pages[0].headers.get("etag") },
  });
  expect(again.status).toBe(304);
});

test("a page that stays hot is compressed better, and stays the same page", async ({ site }) => {
  const text = Array.from({ length: 900 }, (_, n) => `word${(n * n) % 311}`).join(" ");
  await (await site.blogger("ada")).publish({ title: "Hello", text });
  const read = () => site.get("/page/ada").set("Accept-Encoding", "gzip");
  const first = await read();
  await vi.waitFor(async () => {
    for (let round = 0; round < 5; round++) await read();
    const later = await read();
    expect(Number(later.headers["content-length"])).toBeLessThan(first.headers["content-length"] * 0.95);
    expect([later.text, later.headers.etag]).toEqual([first.text, first.headers.etag]);
  }, 5000);
});

test("the cache takes a sixteenth of a container's memory, within bounds, shared among the workers", () => {
  const megabytes = (workers, limit) => usualCacheBytes(workers, limit * 2 ** 20) / 2 ** 20;
  expect([megabytes(1, 128), megabytes(1, 512), megabytes(2, 1024)]).toEqual([16, 32, 32]);
  expect(megabytes(1, 1e9)).toBeLessThanOrEqual(512);
});

test("a crowd on an address that several routes match all get its page", async ({ site }) => {
  const ada = await site.blogger("ada");
  await ada.publish({ title: "Hello" });
  const visit = async (delay) => (await sleep(delay), (await site.visitor.open("/page/ada/203005")).status);
  for (let round = 0; round < 5; round++) {
    site.parts.cache.outdate("all");
    expect(new Set(await Promise.all(Array.from({ length: 20 }, (_, delay) => visit(delay))))).toEqual(
      new Set([200]),
    );
  }
});

test("a change shows on the next request, and leaves other weblogs' pages cached", async ({ site }) => {
  const ada = await site.blogger("ada");
  await site.blogger("bo");
  for (const path of ["/", "/page/ada", "/rss/ada", "/page/bo"]) await site.visitor.read(path);

  await ada.publish({ title: "Fresh news" });
  for (const path of ["/", "/page/ada", "/rss/ada"])
    expect((await site.visitor.open(path)).html).toContain("Fresh news");

  const { misses } = site.parts.cache;
  await site.visitor.read("/page/bo");
  expect(site.parts.cache.misses).toBe(misses);
});

test("a comment shows wherever its entry does, and leaves the other entries' pages cached", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const quiet = await ada.publish({ title: "Quiet" });
  const busy = await ada.publish({ title: "Busy" });
  const comment = (content) => site.visitor.submit(busy.url, "Post Comment", { name: "Bo", content });
  await comment("First words");
  for (const path of [quiet.url, busy.url, "/page/ada"]) await site.visitor.read(path);

  expect((await comment("Second words")).text).toContain("Second words");
  expect(await site.visitor.read("/page/ada")).toContain("2 comments");
  expect((await site.visitor.open(quiet.url)).headers.get("cache-status")).toBeNull();
});

test("another process on the same database follows, even after losing its listener", async ({
  site,
  startSite,
}) => {
  const ada = await site.blogger("ada");
  const other = await startSite(site.env);
  await other.visitor.read("/page/ada");

  await ada.publish({ title: "First" });
  await vi.waitFor(async () => expect(await other.visitor.read("/page/ada")).toContain("First"), 10_000);

  await site.parts.db("entries").update({ title: "Changed unannounced" });
  await site.parts.db.raw(
    "select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and query like 'listen%'",
  );
  await vi.waitFor(
    async () => expect(await other.visitor.read("/page/ada")).toContain("Changed unannounced"),
    10_000,
  );
});

test("a member's page, with its Edit links, is never served to anyone else", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bo = await site.user("bo");
  const entry = await ada.publish({ title: "Hello" });

  for (let round = 0; round < 2; round++) {
    const own = await ada.open(entry.url);
    expect(own.link("Edit")).toBe(entry.editUrl);
    expect(own.link("New Entry")).toBe(ada.editor("entries/new"));
    expect(own.link("Templates")).toBe(ada.editor("templates"));
    for (const stranger of [site.visitor, bo])
      expect((await stranger.open(entry.url)).html).not.toContain("/editor/weblogs");
  }
});

test("an old month's calendar outlasts a new post, but follows every change that it shows", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const publishOn = (day) => ada.publish({ title: day, publishedAt: new Date(`${day}T12:00Z`) });
  const calendar = async (label) => (await site.visitor.open("/page/ada/202903")).link(label);
  await publishOn("2029-03-10");
  expect(await calendar("›")).toBeUndefined();
  await ada.publish({ title: "Today" });
  expect(await calendar("›")).toMatch(/^\/page\/ada\/2030\d\d$/);
  const june = await publishOn("2029-06-01");
  expect(await calendar("›")).toBe("/page/ada/202906");

  // Unannounced, so it shows only if the calendar is loaded again.
  await site.parts.db("entries").where({ title: "2029-03-10" }).update({ publishedAt: "2029-03-11T12:00Z" });
  await ada.publish({ title: "Also today" });
  expect(await site.visitor.read("/page/ada/202903")).toContain("Also today");
  expect(await calendar("11")).toBeUndefined();

  await publishOn("2029-03-20");
  expect(await calendar("20")).toBe("/page/ada/20290320");
  await ada.submit(june.editUrl, "Save as Draft");
  expect(await calendar("›")).toMatch(/^\/page\/ada\/2030\d\d$/);
});
