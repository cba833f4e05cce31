import { expect, vi } from "vitest";
import { queueTrackback } from "../../src/comments/mentions/trackback-out.js";
import { deleteEntry } from "../../src/entries/delete-entry.js";
import { operator } from "../../src/platform/actor.js";
import { deleteWeblog } from "../../src/weblogs/delete-weblog.js";
import { webServer } from "../support/loopback-servers.js";
import { test } from "../support/site.js";
import { LOOPBACK, stored, weblogWithEntry } from "./support.js";

test("weblogs of one site tell each other without a request, and take it back with the source", async ({
  site,
}) => {
  const requests = vi.spyOn(site.parts.outbound, "request");
  await site.configure({ "comments.verifyTrackbacks": true });
  const { ada, entry } = await weblogWithEntry(site);
  const bo = await site.blogger("bo");
  const permalink = site.parts.urls.absolute(entry.url);
  const trackbackUrl = `${site.url}trackback/ada/tulips`;
  const send = async (from, trackbackUrl) =>
    (await bo.submit(from.editUrl, "Send Trackback", { trackbackUrl })).text;
  async function mentions() {
    await site.runTask("mentions-out");
    return (await stored(site)).map(({ kind, title, status }) => `${kind} ${title} ${status}`);
  }

  const linking = await bo.publish({
    title: "Linking",
    text: `<p>See <a href="${entry.url}">these</a>.</p>`,
  });
  expect(await mentions()).toEqual(["webmention Linking approved"]);
  expect(await site.visitor.read(entry.url)).toContain("See these.");
  expect(await send(linking, trackbackUrl)).toContain("there already");
  await bo.publish({ id: linking.id, text: "No link now." });
  expect(await mentions()).toEqual([]);

  await bo.configure({ sendMentions: false });
  await bo.publish({ id: linking.id, text: `<a href="${permalink}">Again</a>` });
  expect(await send(linking, trackbackUrl)).toContain("ada accepted the trackback.");
  const plain = await bo.publish({ title: "Plain" });
  expect(await send(plain, permalink)).toContain("once it is approved");
  const ofClient = await bo.publish({ title: "Client" });
  await queueTrackback(site.parts, bo.weblog, ofClient, `${site.url}page/ada?entry=tulips`);
  await site.runTask("trackbacks");
  expect(await mentions()).toEqual([
    "trackback Linking approved",
    "trackback Plain pending",
    "trackback Client pending",
  ]);
  expect(await send(plain, `${trackbackUrl}s`)).toContain("no such entry");
  expect(await send(plain, site.parts.urls.absolute(plain.url))).toContain("the same page");

  await bo.publish({ id: linking.id, anchor: "moved", publishedAt: "2030-04-01T08:00" });
  expect(await send(linking, trackbackUrl)).toContain("there already");
  expect(await mentions()).toHaveLength(3);
  expect(await site.visitor.read(entry.url)).toContain("Linking");
  await deleteEntry(site.parts, operator, bo.weblog, linking.id);
  await bo.saveDraft({ id: plain.id });
  expect(await mentions()).toEqual(["trackback Client pending"]);
  expect(await site.visitor.read(entry.url)).not.toContain("Linking");

  await ada.save({ id: entry.id, allowComments: false });
  expect(await send(await bo.publish({ title: "Late" }), trackbackUrl)).toContain("takes no trackbacks");
  await deleteWeblog(site.parts, operator, bo.weblog, { handle: "bo" });
  expect(await mentions()).toEqual([]);
  expect(requests).not.toHaveBeenCalled();
});

test("a trackback that another site has already is not called refused", async ({ startSite }) => {
  const site = await startSite(LOOPBACK);
  const { ada, entry } = await weblogWithEntry(site);
  const other = await webServer((req, res) =>
    res.end(
      `<response><error>1</error><message>${decodeURIComponent(req.url.slice(1))}</message></response>`,
    ),
  );
  for (const [reply, words] of [
    ["That page is already registered for this entry.", "there already"],
    ["There is already a ping from that URL for this post.", "there already"],
    ["Pings are already closed.", "refused the trackback"],
  ]) {
    const trackbackUrl = `${other.url}/${encodeURIComponent(reply)}`;
    expect((await ada.submit(entry.editUrl, "Send Trackback", { trackbackUrl })).text).toContain(words);
  }
});
