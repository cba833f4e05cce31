import supertest from "supertest";
import { expect } from "vitest";
import { createAppPassword } from "../../src/accounts/app-passwords.js";
import { setPassword } from "../../src/accounts/profile.js";
import { operator } from "../../src/platform/actor.js";
import { DAY } from "../../src/platform/clock.js";
import { findTags } from "../../src/platform/html/tags.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { comment } from "../comments/support.js";
import { webServer } from "../support/loopback-servers.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { exportOf, importBytes } from "../transfer/exports.js";
import { picture } from "../uploads/files.js";
import { callOf, post } from "../xmlrpc/calls.js";

async function diary(site) {
  const ada = await site.blogger("ada", { weblog: "diary", visibility: "members" });
  const store = (name, content) => storeUpload(site.parts, operator, ada.weblog, { name, content });
  await store("a tulip.png", await picture(2000, 1000).png().toBuffer());
  await store("talk.mp3", Buffer.from("ID3 sound"));
  await store("other.txt", Buffer.from("Not for guests"));
  const fields = {
    title: "Tulips",
    text: `<p>Red ones <img src="${site.parts.urls.upload(ada.weblog, "a tulip.png")}" alt=""></p>`,
    enclosure: { url: `${site.url}resources/diary/talk.mp3`, type: "audio/mpeg", length: 9 },
  };
  return { ada, fields, bo: await site.member("bo", ada.weblog, "reader") };
}

const valuesOn = (page) =>
  page.all("input").flatMap(({ attribs }) => ("readonly" in attribs ? attribs.value : []));
const statusAt = async (site, address) => (await site.get(address)).status;

function picturesIn(html) {
  const [{ attributes }] = findTags(html, ["img"]);
  return [
    attributes.get("src"),
    ...attributes
      .get("srcset")
      .split(", ")
      .map((each) => each.split(" ")[0]),
  ];
}

test("a stranger is led through the login and back, and a reader's kept page costs one query", async ({
  site,
}) => {
  const { ada, bo, fields } = await diary(site);
  const entry = await ada.publish(fields);
  const answers = await Promise.all(
    [entry.url, "/page/diary/entry/none"].map((address) => site.get(address)),
  );
  expect(answers.map(({ headers }) => headers.location)).toEqual([
    `/login?next=${entry.url}`,
    "/login?next=/page/diary/entry/none",
  ]);
  const back = await site.newVisitor().submit(entry.url, "Login", { username: "bo", password: PASSWORD });
  expect(back.text).toContain("Red ones");
  expect((await (await site.user("eve")).open(entry.url)).text).toContain("This weblog is private");

  let queries = 0;
  const { client } = site.parts.db;
  const acquire = client.acquireConnection;
  client.acquireConnection = () => (queries++, acquire.call(client));
  expect((await bo.open(entry.url)).text).toContain("Red ones");
  client.acquireConnection = acquire;
  expect(queries).toBe(1);
});

test("a personal feed address brings its pictures and enclosures, and ends with its user's right", async ({
  site,
}) => {
  const { ada, bo, fields } = await diary(site);
  const lure = `<img src="https://elsewhere.example/? ${site.url}resources/diary/other.txt" alt="">`;
  await ada.publish({ ...fields, text: fields.text + lure });
  const other = await site.blogger("eve", { visibility: "members" });
  await site.parts.db("members").insert({ weblogId: other.weblog.id, userId: bo.user.id, role: "reader" });
  const page = await bo.open((await bo.open("/page/diary")).link("Your feed address"));
  const [rss] = valuesOn(page);
  const { search } = new URL(rss);
  const feed = (await site.get(`/json/diary${search}`)).body;
  const files = [...picturesIn(feed.items[0].content_html), feed.items[0].attachments[0].url];
  expect(feed.feed_url).toBe(`${site.url}json/diary${search}`);
  expect(feed.items[0].content_html).toContain('other.txt"');
  for (const address of [rss, ...files]) expect(await statusAt(site, address), address).toBe(200);
  expect((await bo.open("/json/diary")).html).not.toContain("key=");

  const ofFile = new URL(files[0]).search;
  for (const address of [
    `/rss/eve${search}`,
    `/rss/diary${ofFile}`,
    `/resources/diary/other.txt${ofFile}`,
    "/rss/diary?key=1-x",
  ])
    expect(await statusAt(site, address), address).toBe(401);
  expect(await statusAt(site, `/page/diary${search}`)).toBe(303);
  const [all] = valuesOn(await bo.open("/editor/reading/feeds"));
  expect((await site.get(all)).text).toContain("Tulips");
  expect((await bo.open("/editor/reading")).text).toContain("Tulips");

  const [, renewed] = valuesOn(await bo.submit(page, "Revoke and Make New Ones"));
  for (const address of [rss, all, ...files]) expect(await statusAt(site, address), address).toBe(401);
  expect(await statusAt(site, renewed)).toBe(200);
  await bo.submit(bo.editor("resign"), "Resign");
  expect(await statusAt(site, renewed)).toBe(404);

  const [own] = valuesOn(await ada.open("/editor/reading/feeds"));
  await setPassword(site.parts, operator, ada.user.id, { password: "another long password" });
  expect(await statusAt(site, own)).toBe(401);
});

test("on a private site, the menu leads someone with no weblog to their feed addresses", async ({ site }) => {
  const eve = await site.user("eve");
  expect((await eve.open("/editor")).text).not.toContain("Reading");
  await site.configure({ "site.visibility": "users" });
  const reading = await eve.open((await eve.open("/editor")).link("Reading"));
  expect(valuesOn(await eve.open(reading.link("Your Feed Addresses"))).join()).toContain("/atom?key=");
});

test("a closed feed or file takes an application password, and asks no browser for one", async ({ site }) => {
  const { ada, bo, fields } = await diary(site);
  await ada.publish(fields);
  const { password } = await createAppPassword(site.parts, await bo.actor(), {
    name: "Feeds",
    passwordForClient: PASSWORD,
  });
  for (const address of ["/atom/diary", "/atom/diary/comments", "/resources/diary/talk.mp3"]) {
    expect((await site.get(address).expect(401)).headers["www-authenticate"]).toMatch(/^Basic/);
    await site.get(address).auth("bo", PASSWORD).expect(401);
    await site.get(address).auth("bo", password).expect(200).expect("Cache-Control", "private, no-cache");
    const inBrowser = await site.get(address).accept("text/html").expect(401);
    expect([inBrowser.headers["www-authenticate"], inBrowser.text]).toEqual([
      undefined,
      expect.stringContaining(`next=${address}`),
    ]);
  }
  const { items } = (await site.get("/json/diary").auth("bo", password)).body;
  await site.get(items[0].attachments[0].url).expect(200);
  await site.get("/page/diary").auth("bo", password).expect(303);
  expect(
    await post(site, callOf("metaWeblog.getRecentPosts", "diary", "bo", password, "<int>5</int>")),
  ).toMatchObject({ faultString: expect.stringContaining("diary") });
});

test("a share link shows one entry with its own files, until it expires, is revoked, or its maker leaves", async ({
  site,
}) => {
  const { ada, fields } = await diary(site);
  const cy = await site.member("cy", ada.weblog, "author");
  const draft = await ada.saveDraft(fields);
  const share = async (person, days) =>
    valuesOn(await person.submit(`${draft.editUrl}/share`, "Make Link", { days }))[0];
  expect((await ada.open(draft.editUrl)).link("Share this entry by a link")).toBe(`${draft.editUrl}/share`);
  const link = await share(ada, "2");
  const { text, headers } = await site.get(link).expect(200);
  expect(text).toContain("Red ones");
  expect(text).not.toMatch(/\/(page|resources)\//);
  expect(headers).toMatchObject({ "x-robots-tag": "noindex", "cache-control": "private, no-store" });
  const files = [...picturesIn(text), `${link}/talk.mp3`];
  for (const address of files)
    await site.get(address).expect(200).expect("Cache-Control", "private, no-cache");
  await site.get(`${link}/other.txt`).expect(404);
  await site.get(link.replace(/.$/, (last) => (last === "a" ? "b" : "a"))).expect(404);

  const ofCy = await share(cy, "30");
  site.clock.advance(2 * DAY);
  expect([await statusAt(site, link), await statusAt(site, files[0]), await statusAt(site, ofCy)]).toEqual([
    404, 404, 200,
  ]);
  await cy.submit(cy.editor("resign"), "Resign");
  expect((await site.get(ofCy)).text).toContain("expired or was revoked");
  const last = await share(ada, "1");
  await ada.submit(`${draft.editUrl}/share`, "Revoke");
  await site.get(last).expect(404);
});

test("a reader comments under their own name, is moderated, and hears of replies only while they may read", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const { ada, bo } = await diary(site);
  const entry = await ada.publish({ title: "Tulips" });
  const say = async (person, content, address = entry.url) =>
    person.submit(await person.submit(address, "Comment under your name", { content }), "Post Comment");
  const shown = await say(bo, "Lovely");
  expect(shown.text).toMatch(/bo .*Lovely/);
  expect(shown.html).not.toContain("comment-mark");
  const asOther = await bo.request(entry.url, {
    method: "POST",
    body: new URLSearchParams({ name: "Ada", content: "Forged" }),
  });
  expect(asOther.text).toContain("bo");
  expect(await site.parts.db("comments").pluck("content")).toEqual(["Lovely"]);

  await newMails();
  await say(ada, "Thanks", `${entry.url}?reply=1`);
  expect((await newMails()).map(({ to }) => to)).toEqual(["bo@example.org"]);
  await ada.configure({ moderateComments: true });
  expect((await say(bo, "Again")).text).not.toContain("Again");
  await bo.submit(bo.editor("resign"), "Resign");
  await newMails();
  await say(ada, "A secret", `${entry.url}?reply=1`);
  expect(await newMails()).toEqual([]);
});

test("a weblog that is not public tells nobody, and takes back what it left on the site's other weblogs", async ({
  startSite,
}) => {
  const site = await startSite({ OUTBOUND_ALLOW: "127.0.0.1" });
  const web = await webServer((_req, res) => res.end("<response><error>0</error></response>"));
  await site.configure({ "pings.websubHub": web.url });
  await site.parts.db("pingTargets").update({ url: web.url });
  const ada = await site.blogger("ada");
  const eve = await site.blogger("eve");
  await ada.submit(ada.editor("pings"), "Enable");
  const target = await eve.publish({ title: "Roses" });
  const entry = await ada.publish({ title: "Hollyhock" });
  await ada.submit(entry.editUrl, "Send Trackback", { trackbackUrl: site.parts.urls.absolute(target.url) });
  await site.parts.db("referrers").insert({
    ...{ weblogId: eve.weblog.id, url: site.parts.urls.absolute(entry.url) },
    ...{ totalHits: 1, day: site.clock.now(), dayHits: 1 },
  });
  await site.runTask("websub");
  expect((await site.get(target.url)).text).toContain("Hollyhock");

  web.requests.length = 0;
  await ada.configure({ visibility: "users" });
  expect((await site.get(target.url)).text).not.toContain("Hollyhock");
  expect(await site.parts.db("referrers")).toEqual([]);
  await ada.publish({ title: "More", text: `<a href="${web.url}/page">There</a>` });
  for (const task of ["pings", "websub", "mentions-out"]) await site.runTask(task);
  expect((await ada.submit(ada.editor("pings"), "Send Ping Now")).text).toContain("sends no pings");
  expect(web.requests).toEqual([]);
  expect((await ada.open("/atom/ada")).html).not.toContain(web.url + '"');

  const source = "https://a.example/";
  const permalink = site.parts.urls.absolute(entry.url);
  await supertest(site.url).post("webmention").type("form").send({ source, target: permalink }).expect(400);
  expect(await post(site, callOf("pingback.ping", source, permalink))).toMatchObject({ faultCode: 0x20 });
  expect(await post(site, callOf("mt.getTrackbackPings", String(entry.id)))).toMatchObject({
    faultCode: 2000,
  });
  expect((await comment(site, target.url)).status).toBeLessThan(400);
});

test("the admin says which visibilities are on offer, and an import never opens anything", async ({
  site,
}) => {
  const { ada, fields } = await diary(site);
  await ada.publish(fields);
  const closed = await exportOf(ada);
  const empty = await site.blogger("eve");
  const open = await exportOf(empty);
  await importBytes(empty, closed);
  await site.get("/page/eve").expect(303);
  const busy = await site.blogger("fay");
  await busy.publish({ title: "Hello" });
  await expect(importBytes(busy, closed)).rejects.toThrow("visibility.importWouldOpen");
  expect(await site.parts.db("uploads").where({ weblogId: busy.weblog.id })).toEqual([]);
  await importBytes(await site.blogger("gus", { visibility: "users" }), open);
  await site.get("/page/gus").expect(303);

  await site.configure({ "weblogs.visibility": "users", "weblogs.visibilities": "members" });
  const form = await busy.open("/editor/create-weblog");
  const offered = form.all("input").filter(({ attribs }) => attribs.name === "visibility");
  expect(offered.map(({ attribs }) => [attribs.value, "checked" in attribs])).toEqual([
    ["users", true],
    ["members", false],
  ]);
  await expect(ada.configure({ visibility: "public" })).rejects.toThrow("visibility.notOffered");
  await busy.configure({ visibility: "public", title: "Still public" });
  expect((await ada.open(ada.editor("settings"))).text).toContain("cannot be called back");
});
