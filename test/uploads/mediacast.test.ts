import { expect } from "vitest";
import { webServer } from "../support/loopback-servers.js";
import { test } from "../support/site.js";
import { sendFiles } from "./files.js";

const post = (ada, enclosureUrl, where = ada.editor("entries/new")) =>
  ada.submit(where, "Post to Weblog", { title: "Episode", enclosureUrl });

const newest = async (site) => (await site.parts.db("entries").orderBy("id", "desc").first()).enclosure;

test("an upload becomes an enclosure in all three feeds, a player, and a podcast", async ({ startSite }) => {
  const site = await startSite({ BASE_PATH: "/roller" });
  const ada = await site.blogger("ada");
  const feed = (format) => site.visitor.open(`/roller/${format}/ada`);
  expect((await feed("rss")).html).not.toContain("itunes");
  await sendFiles(ada, { "my cast.mp3": Buffer.alloc(2048) });
  const saved = await post(ada, "my cast.mp3");
  expect(saved.text).toContain("audio/mpeg, 2 KB");

  const url = new URL("/roller/resources/ada/my%20cast.mp3", site.url).href;
  expect((await feed("rss")).all("enclosure")[0].attribs).toEqual({
    url,
    type: "audio/mpeg",
    length: "2048",
  });
  expect((await feed("atom")).html).toContain(
    `rel="enclosure" href="${url}" type="audio/mpeg" length="2048"`,
  );
  expect((await feed("json")).json.items[0].attachments).toEqual([
    { url, mime_type: "audio/mpeg", size_in_bytes: 2048 },
  ]);

  const page = await site.visitor.open("/roller/page/ada/entry/episode");
  expect(page.all("audio")[0].attribs.src).toBe("/roller/resources/ada/my%20cast.mp3");
  expect(page.link("Download (2 KB)")).toBe("/roller/resources/ada/my%20cast.mp3");

  await ada.configure({
    "podcast.image": "cover art.jpg",
    "podcast.category": "family",
    "podcast.explicit": true,
  });
  const { html } = await feed("rss");
  expect(html).toContain("<itunes:author>ada</itunes:author><itunes:explicit>true</itunes:explicit>");
  expect(html).toContain(`<itunes:image href="${new URL("cover%20art.jpg", url)}"`);
  expect(html).toContain('<itunes:category text="Kids &amp; Family"');

  await post(ada, "", saved.url);
  expect((await feed("rss")).all("enclosure")).toEqual([]);
});

test("another site's file is probed by HEAD, or else by a ranged GET", async ({ startSite }) => {
  const site = await startSite({ OUTBOUND_ALLOW: "127.0.0.1" });
  const ada = await site.blogger("ada");
  const host = await webServer(({ method, url, headers }, res) => {
    if (url === "/moved") return res.writeHead(302, { Location: "/plain" }).end();
    if (url === "/plain")
      return res.writeHead(200, { "Content-Type": "Audio/Ogg; a=b", "Content-Length": 3409127 }).end();
    if (method === "HEAD") return url === "/rude.mp4" ? res.destroy() : res.writeHead(405).end();
    if (url === "/ranged.m4a" && headers.range === "bytes=0-0") {
      return res
        .writeHead(206, { "Content-Type": "binary/octet-stream", "Content-Range": "bytes 0-0/5000000000" })
        .end("x");
    }
    res.writeHead(200, { "Content-Type": "video/mp4", "Content-Length": 900_000_000 }).write("never ends");
  });
  const probed = async (path) => (await post(ada, host.url + path), newest(site));

  expect(await probed("/ranged.m4a")).toMatchObject({ type: "audio/x-m4a", length: 5_000_000_000 });
  expect(await probed("/rude.mp4")).toMatchObject({ type: "video/mp4", length: 900_000_000 });
  const saved = await post(ada, `${host.url}/moved`);
  expect(await newest(site)).toEqual({ url: `${host.url}/moved`, type: "audio/ogg", length: 3409127 });

  const asked = host.requests.length;
  await ada.submit(saved, "Post to Weblog");
  expect(host.requests).toHaveLength(asked);
});

test("a failed probe warns with the cause and still saves", async ({ startSite }) => {
  const host = await webServer(({ url }, res) =>
    res
      .writeHead(url === "/page" ? 200 : 404, { "Content-Type": "text/html", "Content-Length": 2 })
      .end("hi"),
  );
  const site = await startSite({ OUTBOUND_ALLOW: "127.0.0.1" });
  const ada = await site.blogger("ada");
  expect((await post(ada, `${host.url}/page`)).text).toContain("leads to a web page");
  expect((await post(ada, "/resources/ada/later.mp3")).text).toContain("no upload named “later.mp3”");
  expect((await post(ada, `${host.url}/gone.mp3`)).text).toContain("answered with status 404");
  expect(await newest(site)).toEqual({ url: `${host.url}/gone.mp3`, type: "audio/mpeg", length: 0 });
  expect((await post(ada, "no such thing")).text).toContain("or the name of one of your uploads");

  const guarded = await startSite();
  const asked = host.requests.length;
  expect((await post(await guarded.blogger("bob"), `${host.url}/a.mp3`)).text).toContain("private network");
  expect(host.requests).toHaveLength(asked);
});
