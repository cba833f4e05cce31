import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { addCategory } from "../../src/entries/categories/edit-categories.js";
import { rss } from "../planet/support.js";
import { temporaryFolder } from "../support/database.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";

const entry = "/page/ada/entry/first_tulips";

const moves = {
  // Roller 2
  "/page/ada?entry=first_tulips": entry,
  "/page/ada?anchor=first_tulips&popup=true": entry,
  "/page/ada/20300501?entry=first_tulips": entry,
  "/page/ada/Weblog/first_tulips": entry,
  "/page/ada/Weblog/20300501/first_tulips": entry,
  "/page/ada/Weblog/203005?catname=/Long Walks": "/page/ada/203005?catname=/Long%20Walks",
  "/comments/ada/Weblog/first_tulips": `${entry}#comments`,
  "/comments/ada?anchor=first_tulips": `${entry}#comments`,
  "/search/ada?q=tulips&c=Long Walks&n=10&o=0": "/page/ada/search?q=tulips&catname=/Long%20Walks",
  "/flavor/ada": "/rss/ada",
  // Roller 6
  "/ada": "/page/ada",
  "/ada/": "/page/ada",
  "/ada/?date=203005&cat=Long Walks&page=2": "/page/ada/203005?catname=/Long%20Walks",
  "/ada/entry/first_tulips": entry,
  "/ada/en_US/entry/first_tulips": entry,
  "/ada/date/20300501": "/page/ada/20300501",
  "/ada/category/Long+Walks": "/page/ada?catname=/Long%20Walks",
  "/ada/page/about": "/page/ada/about",
  "/ada/tags/bulbs": "/page/ada/tags/bulbs",
  "/ada/search?q=tulips": "/page/ada/search?q=tulips",
  "/ada/rsd": "/rsd/ada",
  "/ada/feed/comments/atom": "/atom/ada/comments",
  "/ada/feed/entries/rss": "/rss/ada",
  "/ada/de/feed/entries/atom?cat=/Long Walks&tags=bulbs&excerpts=true":
    "/atom/ada?catname=/Long%20Walks&tag=bulbs&excerpts=true",
};

const nowhere = [
  "/ada/entry/secret",
  "/page/ada/Weblog/secret",
  "/ada/date/soon",
  "/ada/feed/x",
  "/bo/entry/first_tulips",
];

test.for(["", "/roller"])(
  "Roller's addresses lead to ours (BASE_PATH=%s)",
  async (BASE_PATH, { startSite }) => {
    const site = await startSite({ BASE_PATH });
    const ada = await site.blogger("ada");
    const { id } = await addCategory(site.parts, await ada.actor(), ada.weblog, { name: "Long Walks" });
    await ada.publish({ title: "First tulips", anchor: "first_tulips", tags: "bulbs", categoryId: id });
    await ada.publish({ title: "About", kind: "page" });
    await ada.saveDraft({ title: "Secret" });

    for (const [from, to] of Object.entries(moves)) {
      const { status, headers } = await site.visitor.request(BASE_PATH + from);
      expect([status, headers.get("location")], from).toEqual([301, BASE_PATH + to]);
      expect((await site.visitor.open(BASE_PATH + to)).status, to).toBe(200);
    }
    const upload = await site.visitor.request(`${BASE_PATH}/ada/resource/my photo.jpg`);
    expect(upload.headers.get("location")).toBe(`${BASE_PATH}/resources/ada/my%20photo.jpg`);
    for (const path of nowhere) expect((await site.visitor.request(BASE_PATH + path)).status, path).toBe(404);
  },
);

test("a member still gets their own page after a stranger's was cached", async ({ site }) => {
  const ada = await site.blogger("ada");
  const { url, editUrl } = await ada.publish({ title: "Tulips" });
  expect((await site.visitor.open(url)).link("Edit")).toBeUndefined();
  expect((await ada.open(url)).link("Edit")).toBe(editUrl);
});

test("a trackback to Roller 2's address arrives", async ({ site }) => {
  const { anchor, url } = await (await site.blogger("ada")).publish({ title: "Tulips" });
  const body = new URLSearchParams({ url: `${site.url}otto`, title: "Otto replies" });
  const reply = await site.visitor.request(`/trackback/ada/Weblog/${anchor}`, { method: "POST", body });
  expect(reply.html).toContain("<error>0</error>");
  expect(await site.visitor.read(url)).toContain("Otto replies");
});

test("the permalinks in an imported Roller feed still lead to their entries", async ({ site }) => {
  await site.blogger("ada");
  const paths = [
    "/page/ada?entry=first_tulips",
    "/page/ada/20060105?anchor=old_roses",
    "/ada/entry/late-asters",
  ];
  const items = paths.map((path, index) => ({
    title: `Renamed ${index}`,
    link: `http://old.example${path}`,
    pubDate: "2006-01-05T10:00:00Z",
  }));
  const file = join(temporaryFolder(), "rss.xml");
  writeFileSync(file, rss("Garden", items));
  expect((await platen(["import", "ada", file], site.env)).status).toBe(0);
  for (const [index, path] of paths.entries())
    expect((await site.visitor.open(path)).texts("h1"), path).toContain(`Renamed ${index}`);
});
