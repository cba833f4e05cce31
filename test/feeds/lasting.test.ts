import { expect } from "vitest";
import { addCategory, deleteCategory, updateCategory } from "../../src/entries/categories/edit-categories.js";
import { deleteEntry } from "../../src/entries/delete-entry.js";
import { postComment } from "../../src/comments/post-comment.js";
import { operator } from "../../src/platform/actor.js";
import { HOUR } from "../../src/platform/clock.js";
import { webServer } from "../support/loopback-servers.js";
import { test } from "../support/site.js";
import { exportOf, importBytes, post, unzip, wxr } from "../transfer/exports.js";

const UUID = /^urn:uuid:[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

const idsAt = async (site, path) => {
  const page = await site.visitor.open(path);
  return path.startsWith("/json")
    ? page.json.items.map(({ id }) => id)
    : page.texts(path.includes("rss") ? "guid" : "id");
};

async function leadsTo(site, path) {
  const { status, headers } = await site.get(path);
  return status === 301 ? decodeURIComponent(headers.location) : status;
}

test("a category's addresses follow it when it is renamed, moved, merged or exported", async ({ site }) => {
  const ada = await site.blogger("ada");
  const as = [site.parts, operator, ada.weblog];
  const podcast = await addCategory(...as, { name: "Podcast" });
  const extras = await addCategory(...as, { name: "Extras", parentId: podcast.id });
  const audio = await addCategory(...as, { name: "Audio" });
  await ada.publish({ title: "One", categoryId: extras.id, tags: "talk" });
  const [feedId] = await idsAt(site, "/atom/ada?catname=/Podcast");

  await updateCategory(...as, podcast.id, { name: "Show" });
  await updateCategory(...as, podcast.id, { name: "番組" });
  for (const path of [
    "/rss/ada",
    "/atom/ada",
    "/json/ada",
    "/page/ada",
    "/page/ada/203005",
    "/page/ada/tags/talk",
  ])
    for (const old of ["/Podcast", "show"])
      expect(await leadsTo(site, `${path}?catname=${old}`)).toBe(`${path}?catname=/番組`);
  expect(await leadsTo(site, "/rss/ada?catname=/Podcast/Extras&excerpts=true")).toBe(
    "/rss/ada?catname=/番組/Extras&excerpts=true",
  );
  expect((await site.visitor.open("/page/ada/search?q=one&catname=/Show")).text).toContain("One");
  expect((await idsAt(site, "/atom/ada?catname=/Podcast"))[0]).toBe(feedId);

  await deleteCategory(...as, podcast.id, { moveTo: audio.id });
  const bo = await site.blogger("bo");
  await importBytes(bo, await exportOf(ada));
  for (const feed of ["/rss/ada", "/rss/bo"])
    for (const old of ["/Podcast", "/Show/Extras", "/番組"])
      expect(await leadsTo(site, `${feed}?catname=${old}`)).toBe(`${feed}?catname=/Audio`);
  expect(await leadsTo(site, "/rss/ada?catname=/Other")).toBe(404);

  // A category that has the name now comes first. One that holds nothing can be given a successor too.
  const again = await addCategory(...as, { name: "Podcast" });
  expect(await leadsTo(site, "/rss/ada?catname=/Podcast")).toBe(200);
  const general = await site.parts
    .db("categories")
    .where({ weblogId: ada.weblog.id, name: "General" })
    .first();
  await ada.submit(ada.editor(`categories/${again.id}/delete`), "Delete", { moveTo: general.id });
  expect(await leadsTo(site, "/rss/ada?catname=/Podcast")).toBe("/rss/ada?catname=/General");
});

const podcast = (home, ...guids) => `<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom"><channel>
  <title>Cast</title><link>${home}</link><atom:link rel="self" href="${home}episodes.xml"/>${guids
    .map(
      (
        guid,
        index,
      ) => `<item><title>Episode ${index}</title>${guid && `<guid isPermaLink="false">${guid}</guid>`}
      <pubDate>${20 - index} Jan 2020 10:00 GMT</pubDate><enclosure url="${home}${index}.mp3" type="audio/mpeg"/></item>`,
    )
    .join("")}</channel></rss>`;

test("imported entries keep their ids in feeds, and no feed has an id twice", async ({ site }) => {
  const ada = await site.blogger("ada");
  const file = podcast("https://a.example/", "cast-0001", "tag:a.example,2020:2", "");
  await importBytes(ada, file);
  const ids = ["cast-0001", "tag:a.example,2020:2", "https://a.example/2.mp3"];
  expect(await idsAt(site, "/rss/ada")).toEqual(ids);
  expect(await idsAt(site, "/json/ada")).toEqual(ids);
  // Atom allows only a URI.
  expect((await idsAt(site, "/atom/ada")).slice(1)).toEqual([expect.stringMatching(UUID), ...ids.slice(1)]);
  const ofSite = await idsAt(site, "/rss");

  const exported = await exportOf(ada);
  const forWordpress = (await unzip(exported))["wordpress.xml"];
  expect(await importBytes(ada, forWordpress)).toMatchObject({ alreadyThere: 3 });
  for (const [name, bytes] of Object.entries({ bo: file, cy: exported, di: forWordpress })) {
    await importBytes(await site.blogger(name), bytes);
    expect(await idsAt(site, `/rss/${name}`), name).toEqual(ids);
  }
  for (const path of ["/rss", "/json"]) {
    expect(new Set(await idsAt(site, path)).size).toBe(12);
    expect(await idsAt(site, path)).toEqual(expect.arrayContaining(ofSite));
  }
  expect(await leadsTo(site, "/episodes.xml")).toBe("/rss/ada");
  expect(await leadsTo(site, "/page/cy/episodes.xml")).toBe("/rss/cy");

  await importBytes(ada, podcast("https://b.example/", "cast-0001", "twice", "twice"));
  expect(new Set(await idsAt(site, "/rss/ada")).size).toBe(6);
});

test("a WordPress site's ids, feeds, categories and tags are found where they were", async ({ site }) => {
  const ada = await site.blogger("ada");
  const terms = `<category domain="category" nicename="my-show">My Show</category>
    <category domain="post_tag" nicename="caf%c3%a9s">Cafés</category>`;
  await importBytes(ada, wxr([post(1, "one", { guid: "https://old.example/?p=1" }, terms)]));
  expect(await idsAt(site, "/rss/ada")).toEqual(["https://old.example/?p=1"]);
  const addresses = {
    "/feed/": "/rss/ada",
    "/page/ada/feed/atom/": "/atom/ada",
    "/category/my-show/": "/page/ada?catname=/My Show",
    "/category/my-show/feed/": "/rss/ada?catname=/My Show",
    "/tag/caf%C3%A9s/": "/page/ada/tags/cafés",
    "/tag/caf%C3%A9s/feed/": "/rss/ada?tag=cafés",
    "/tag/other/": 404,
    "/feed/?cat=3": 404,
  };
  for (const [old, present] of Object.entries(addresses)) expect(await leadsTo(site, old), old).toBe(present);
  await ada.configure({ visibility: "unlisted" });
  expect([await leadsTo(site, "/feed/"), await leadsTo(site, "/page/ada/feed/")]).toEqual([404, "/rss/ada"]);
});

test("a feed that is asked by its date answers 304 until anything in it changes", async ({
  site,
  startSite,
}) => {
  const ada = await site.blogger("ada");
  const first = await ada.publish({ title: "One" });
  let date;
  async function poll(server = site, path = "/rss/ada") {
    const { status, headers } = await server.get(path).set(date ? { "If-Modified-Since": date } : {});
    date = headers["last-modified"];
    return status;
  }
  expect([await poll(), await poll()]).toEqual([200, 304]);
  // The clock stands still, so all of these are made within one second.
  const changes = [
    () => ada.publish({ title: "Two" }),
    () => deleteEntry(site.parts, operator, ada.weblog, first.id),
    () => ada.configure({ title: "Another name" }),
  ];
  for (const change of changes) {
    await change();
    expect([await poll(), await poll()]).toEqual([200, 304]);
  }
  site.clock.advance(HOUR);
  await ada.publish({ title: "Later", publishedAt: new Date(+site.clock.now() + HOUR) });
  expect(await poll()).toBe(304);
  site.clock.advance(HOUR);
  expect([await poll(), await poll()]).toEqual([200, 304]);
  await site.get("/rss/ada").set({ "If-Modified-Since": date, "If-None-Match": '"other"' }).expect(200);
  for (const odd of ["soon", "Fri, 01 Jan 2100 00:00:00 GMT"])
    await site.get("/rss/ada").set({ "If-Modified-Since": odd }).expect(200);

  await ada.publish({ title: "Meanwhile" });
  const other = await startSite({ DATABASE_URL: site.env.DATABASE_URL, DATA_DIR: site.env.DATA_DIR });
  other.clock.set(site.clock.now());
  expect([await poll(other), await poll(other)]).toEqual([200, 304]);
  for (const path of ["/atom", "/json/ada/comments"]) {
    date = undefined;
    expect([await poll(site, path), await poll(site, path)], path).toEqual([200, 304]);
  }
});

test("Atom's ids are valid, but for those of comments that an earlier release has published", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const entry = await ada.publish({ title: "One", tags: "a b" });
  const { key } = await postComment(site.parts, ada.weblog, entry, { name: "Bo", content: "Nice" });
  const paths = ["", "?tag=a b", "?catname=/General", "/comments", "/comments/one"];
  const lists = await Promise.all(paths.map((path) => idsAt(site, `/atom/ada${path}`)));
  for (const list of lists) expect(list).toEqual([expect.stringMatching(UUID), expect.stringMatching(UUID)]);
  expect(new Set(lists.flat()).size).toBe(paths.length + 2);

  await ada.save({ id: entry.id, anchor: "first" });
  expect(await leadsTo(site, "/atom/ada/comments/one")).toBe("/atom/ada/comments/first");

  await site.parts.db("comments").update({ hasEarlyId: true });
  await importBytes(await site.blogger("bo"), await exportOf(ada));
  expect(await idsAt(site, "/rss/bo/comments")).toEqual([`urn:uuid:${entry.uuid}#comment-${key}`]);
});

test("a feed that names the hub is told of under its own address, also when an entry leaves it", async ({
  startSite,
}) => {
  const site = await startSite({ OUTBOUND_ALLOW: "127.0.0.1" });
  const ada = await site.blogger("ada");
  const hub = await webServer((_req, res) => res.writeHead(204).end());
  const { id, categoryId } = await ada.publish({ title: "One", tags: "old" });
  await updateCategory(site.parts, operator, ada.weblog, categoryId, { name: "Diary" });
  await site.configure({ "pings.websubHub": hub.url });
  async function told() {
    await site.runTask("websub");
    return hub.requests.splice(0).map(({ body }) => new URLSearchParams(body.toString()).get("hub.url"));
  }
  await ada.save({ id, tags: "new" });
  await ada.save({ id, text: "Again, before the hub has heard" });
  const topics = await told();
  expect(topics).toContain(`${site.url}rss/ada?catname=/General`);
  const queries = {
    "?tag=old": true,
    "?excerpts=true": true,
    "?tag=new&excerpts=true": true,
    "?count=3": false,
  };
  for (const path of ["json", "json/ada"])
    for (const [query, isTold] of Object.entries(queries)) {
      if (path === "json" && query.includes("tag")) continue;
      const url = site.url + path + query;
      const { feed_url, hubs } = (await site.visitor.open(url)).json;
      expect([feed_url, Boolean(hubs), topics.includes(url)]).toEqual([url, isTold, isTold]);
    }
  await ada.save({ id, kind: "page" });
  expect(await told()).toContain(`${site.url}rss/ada`);
});

test("a sitemap lies above all that it lists, and an empty blogroll is valid OPML", async ({ site }) => {
  const ada = await site.blogger("ada", { weblog: "my-blog-2" });
  await ada.publish({ title: "One" });
  const [address] = (await site.visitor.open("/sitemap.xml")).texts("loc");
  const listed = (await site.visitor.open(address)).texts("loc");
  expect(listed.filter((url) => url.startsWith(new URL(".", address).href))).toHaveLength(2);
  expect((await site.visitor.open("/sitemaps/my-blog-2/1.xml")).texts("loc")).toEqual(listed);

  const opml = await site.visitor.open("/flavor/my-blog-2?flavor=opml");
  expect(opml.all("outline")).toHaveLength(1);
  expect(await importBytes(ada, opml.bytes)).toMatchObject({ skipped: [], added: { bookmarks: 0 } });
  expect(await site.parts.db("bookmarkFolders")).toEqual([]);
});

test("addresses and types are written as validators want them, and a bookmark comes back as typed", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const typed = "https://例え.jp/a[1]|音%.mp3?a={b}#c#d";
  const url = "https://xn--r8jz45g.jp/a%5B1%5D%7C%E9%9F%B3%25.mp3?a=%7Bb%7D#c%23d";
  await ada.publish({ title: "One", enclosure: { url: typed, type: "audio", length: 5 } });
  const [{ attribs }] = (await site.visitor.open("/rss/ada")).all("enclosure");
  expect(attribs).toEqual({ url, type: "application/octet-stream", length: "5" });

  await importBytes(ada, `<opml><body><outline text="Bo" htmlUrl="${typed}" priority="7"/></body></opml>`);
  const opml = await site.visitor.open("/flavor/ada?flavor=opml");
  const written = opml.all("outline").at(-1).attribs;
  expect([written.htmlurl, written.priority]).toEqual([url, undefined]);
  await importBytes(await site.blogger("bo"), opml.bytes);
  const bookmark = { url: typed, priority: 7 };
  expect(await site.parts.db("bookmarks").select("url", "priority")).toEqual([bookmark, bookmark]);
});
