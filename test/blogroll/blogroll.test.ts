import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { listBookmarks } from "../../src/blogroll/bookmark.js";
import { saveBookmark } from "../../src/blogroll/edit-bookmarks.js";
import { saveFolder } from "../../src/blogroll/edit-folders.js";
import { listFolders } from "../../src/blogroll/folder.js";
import { test } from "../support/site.js";

async function blogroll(site, name = "ada") {
  const ada = await site.blogger(name);
  const addFolder = async (fields) => {
    const page = await ada.submit(ada.editor("bookmarks/folders/new"), "Save", fields);
    return Number(new URL(page.url, site.url).searchParams.get("folder"));
  };
  const add = (fields) => ada.submit(ada.editor("bookmarks/new"), "Save", fields);
  const news = await addFolder({ name: "News" });
  const local = await addFolder({ name: "Local", parentId: news });
  await add({ name: "Zebra <b>", url: "zebra.example/a b", priority: 1, weight: 3, description: 'Say "hi"' });
  await add({ name: "aardvark", url: "https://aardvark.example/" });
  await add({ name: "Herald", feedUrl: "feed://herald.example/rss", folderId: local });
  const ids = Object.fromEntries(
    (await listBookmarks(site.parts, ada.weblog)).map(({ name, id }) => [name, id]),
  );
  return { ada, add, news, local, ids };
}

test("bookmarks are added, edited, moved and deleted", async ({ site }) => {
  const { ada, add, news, local, ids } = await blogroll(site);
  const list = (folder = "") => ada.open(`${ada.editor("bookmarks")}?folder=${folder}`);
  expect((await list()).texts(".row-main")).toEqual([
    "News 1 bookmark",
    "Zebra <b> https://zebra.example/a%20b",
    "aardvark https://aardvark.example/",
  ]);
  expect((await list(local)).link("Visit")).toBe("http://herald.example/rss");

  const refused = await add({ name: "Kept as typed", url: "mailto:ada@example.org" });
  expect(refused.text).toContain("starts with http");
  expect(refused.form("Save").fields.get("name")).toBe("Kept as typed");
  expect((await add({ name: "No address" })).text).toContain("Please fill this in");

  await ada.submit(ada.editor(`bookmarks/${ids.aardvark}`), "Save", { name: "Anteater" });
  const moving = { bookmarkIds: ids.aardvark, moveTo: news };
  expect((await ada.submit(await list(), "Move Selected", moving)).text).toContain("Moved 1 item.");
  expect((await list(news)).text).toContain("Anteater");

  expect((await ada.submit(await list(), "Delete Selected")).text).toContain("Select some");
  await ada.submit(await list(), "Delete Selected", { folderIds: news });
  expect((await listBookmarks(site.parts, ada.weblog)).map(({ name }) => name)).toEqual(["Zebra <b>"]);
  expect(await listFolders(site.parts, ada.weblog)).toEqual([]);
});

test("folders stay a tree, and one weblog cannot reach another's", async ({ site }) => {
  const { ada, news, local, ids } = await blogroll(site);
  const move = async (who, values) =>
    (await who.submit(who.editor("bookmarks"), "Move Selected", values)).text;
  expect(await move(ada, { folderIds: news, moveTo: local })).toContain("cannot go inside itself");
  const again = await ada.submit(ada.editor("bookmarks/folders/new"), "Save", { name: "NEWS" });
  expect(again.text).toContain("already a folder");
  const folder = (fields) => saveFolder(site.parts, operator, ada.weblog, fields);
  expect(await move(ada, { folderIds: await folder({ name: "local" }), moveTo: news })).toContain(
    "already a folder",
  );
  let parentId = local;
  for (let depth = 3; depth <= 12; depth++) parentId = await folder({ name: "Deeper", parentId });
  await expect(folder({ name: "Too deep", parentId })).rejects.toThrow("blogroll.tooDeep");

  const { ada: bob, ids: bobs } = await blogroll(site, "bob");
  expect((await bob.open(bob.editor(`bookmarks/${ids.Herald}`))).status).toBe(404);
  expect(await move(bob, { bookmarkIds: bobs.Herald, moveTo: news })).toContain("Choose one of the options");
  await bob.submit(bob.editor("bookmarks"), "Delete Selected", {
    folderIds: news,
    bookmarkIds: ids.aardvark,
  });
  expect(await listBookmarks(site.parts, ada.weblog)).toHaveLength(3);
  const lim = await site.member("lim", ada.weblog, "limited");
  expect((await lim.open(ada.editor("bookmarks"))).status).toBe(403);
});

test("Bookmark Linker follows the bookmarks, in entries that are already posted too", async ({ site }) => {
  const ada = await site.blogger("ada");
  const save = (url, id) => saveBookmark(site.parts, operator, ada.weblog, { name: "Herald", url }, id);
  const { id } = await save("https://herald.example/");
  const entry = await ada.publish({
    title: "News",
    text: "<p>Read the Herald.</p>",
    plugins: ["bookmarkLinker"],
  });
  const inEntry = async () => /Read the (.*?)\.<\/p>/.exec((await site.visitor.open(entry.url)).html)[1];
  expect(await inEntry()).toBe('<a href="https://herald.example/">Herald</a>');

  await save("https://new.example/", id);
  await site.runTask("reformat");
  expect(await inEntry()).toBe('<a href="https://new.example/">Herald</a>');

  await ada.submit(ada.editor("bookmarks"), "Delete Selected", { bookmarkIds: id });
  await site.runTask("reformat");
  expect(await inEntry()).toBe("Herald");
});
