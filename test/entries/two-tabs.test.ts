import { expect } from "vitest";
import { addCategory } from "../../src/entries/categories/edit-categories.js";
import { webServer } from "../support/loopback-servers.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { sendFiles } from "../uploads/files.js";
import { onList, openForm } from "./support.js";

const stored = (site, { id }) => site.parts.db("entries").where({ id }).first();
const inEditor = async (writer, url) =>
  Object.fromEntries((await writer.open(url)).form("Save as Draft").fields);
const category = async (ada, name) => addCategory(ada.site.parts, await ada.actor(), ada.weblog, { name });

test("a conflict covers the settings: those changed elsewhere stay, and one changed twice shows both values", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const travel = await category(ada, "Travel");
  const food = await category(ada, "Food");
  const entry = await ada.publish({ title: "Kyoto", text: "Teh rain", tags: "old, kept" });
  const older = await ada.open(entry.editUrl);
  const oldest = await ada.open(entry.editUrl);
  await ada.submit(entry.editUrl, "Post to Weblog", { categoryId: travel.id, tags: "kept, japan" });

  const conflict = await ada.submit(older, "Post to Weblog", { text: "The rain" });
  expect(conflict.texts("tr").slice(1)).toEqual([
    "Category Travel It stays so",
    "Tags kept, japan It stays so",
  ]);
  await ada.submit(conflict, "Keep Mine");
  expect(await stored(site, entry)).toMatchObject({
    text: "The rain",
    categoryId: travel.id,
    tags: ["kept", "japan"],
  });

  await ada.save({ id: entry.id, status: "draft" });
  const both = await ada.submit(oldest, "Post to Weblog", { categoryId: food.id, tags: "old, kept, tea" });
  expect(both.texts("tr").slice(1)).toEqual([
    "Status Draft Published",
    "Category Travel Food",
    "Tags kept, japan kept, japan, tea",
  ]);
  await ada.submit(both, "Keep Mine");
  expect(await stored(site, entry)).toMatchObject({ categoryId: food.id, tags: ["kept", "japan", "tea"] });
});

test("an open form does not undo the comment settings that were given to every entry", async ({ site }) => {
  const ada = await site.blogger("ada");
  const entry = await ada.saveDraft({ title: "Kyoto" });
  const form = await openForm(ada, entry.editUrl);
  await site.parts.db("entries").update({ allowComments: false });

  let state = {};
  for (const text of ["Rain", "Rain again"]) {
    const { version, basis } = await form.autosave({ text, allowComments: "true", ...state });
    state = { version, _basis: basis };
  }
  await form.submit("Post to Weblog", { text: "Rain again", ...state });
  expect(await stored(site, entry)).toMatchObject({ status: "published", allowComments: false });
});

test("a writer whose entry was published or deleted meanwhile is told, and keeps the words", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const lu = await site.member("lu", ada.weblog, "limited");
  const entry = await lu.publish({ title: "Guest", text: "First" });
  const form = await openForm(lu, entry.editUrl);
  await ada.publish({ id: entry.id });

  const refused = await form.submit("Submit for Review", { text: "First, and more" });
  expect(refused.text).toContain("This entry has been published, so only an author can change it now.");
  await lu.submit(refused, "Save as Draft");
  const all = await site.parts.db("entries").orderBy("id");
  expect(all.map(({ status, text }) => `${status}: ${text}`)).toEqual([
    "published: First",
    "draft: First, and more",
  ]);

  const open = await lu.open(lu.editor(`entries/${all[1].id}`));
  await onList(ada, "Delete", all[1]);
  await onList(ada, "Delete for Good", all[1]);
  const gone = await lu.submit(open, "Save as Draft", { text: "Still typing" });
  expect(gone.text).toContain("deleted for good");
  expect(gone.form("Save as Draft").fields.get("text")).toBe("Still typing");
});

test("a comment that was typed while the entry's anchor changed is posted", async ({ site }) => {
  const ada = await site.blogger("ada");
  const entry = await ada.publish({ title: "Tulips" });
  const page = await site.visitor.open(entry.url);
  await ada.save({ id: entry.id, anchor: "red-tulips" });
  const posted = await site.visitor.submit(page, "Post Comment", { name: "Bo", content: "Lovely bulbs" });
  expect([posted.url, posted.text.includes("Lovely bulbs")]).toEqual(["/page/ada/entry/red-tulips", true]);
});

test("an autosaved MediaCast is in the entry, whatever Edit Entries does with it", async ({ startSite }) => {
  const site = await startSite({ OUTBOUND_ALLOW: "127.0.0.1" });
  const host = await webServer((_, res) =>
    res.writeHead(200, { "Content-Type": "audio/ogg", "Content-Length": 2 }).end("hi"),
  );
  const ada = await site.blogger("ada");
  await sendFiles(ada, { "one.mp3": Buffer.alloc(100) });
  const autosaved = async (enclosureUrl) =>
    (await openForm(ada, ada.editor("entries/new"))).autosave({ title: "Episode", enclosureUrl });

  const own = await autosaved("one.mp3");
  expect((await stored(site, own)).enclosure).toMatchObject({ url: "/resources/ada/one.mp3", length: 100 });
  const outside = await autosaved(`${host.url}/two.mp3`);
  const halfTyped = await autosaved("thre");
  expect(host.requests).toEqual([]);
  expect(halfTyped.leftOut.text).toContain("“MediaCast URL” is not saved");

  const all = [own, outside, halfTyped];
  for (const button of ["Move", "Delete", "Restore"]) await onList(ada, button, all);
  expect(await inEditor(ada, halfTyped.url)).toMatchObject({ enclosureUrl: "thre" });
  expect(await onList(ada, "Publish", all)).toMatch(/2 entries are published.*a setting .* is not valid/);
  const enclosures = (await site.visitor.open("/rss/ada")).all("enclosure").map(({ attribs }) => attribs);
  expect(enclosures).toMatchObject([
    { url: `${host.url}/two.mp3`, type: "audio/ogg", length: "2" },
    { type: "audio/mpeg", length: "100" },
  ]);
});

test("changes to a published entry still wait after Edit Entries has changed it", async ({ site }) => {
  const ada = await site.blogger("ada");
  const travel = await category(ada, "Travel");
  const entry = await ada.publish({ title: "Kyoto", text: "Rain", tags: "old" });
  const form = await openForm(ada, entry.editUrl);
  await form.autosave({ text: "Rain and sun", tags: "old, typed", categoryId: entry.categoryId });
  await ada.submit(ada.editor("entries"), "Add Tag", { ids: entry.id, newTag: "listed" });
  await ada.submit(ada.editor("entries"), "Move", { ids: entry.id, moveTo: travel.id });
  expect(await onList(ada, "Publish", entry)).toContain("changes that you typed are not posted yet");

  const reopened = await ada.open(entry.editUrl);
  expect(reopened.text).toContain("The editor holds the changes");
  await ada.submit(reopened, "Post to Weblog");
  expect(await stored(site, entry)).toMatchObject({
    text: "Rain and sun",
    tags: ["old", "listed", "typed"],
    categoryId: travel.id,
  });
});

test("a setting that an autosave refuses is named, and is still there after a reload", async ({ site }) => {
  const ada = await site.blogger("ada");
  const tags = "#tulips ".repeat(15);
  const answer = await (await openForm(ada, ada.editor("entries/new"))).autosave({ text: "Bulbs", tags });
  expect(answer.leftOut).toEqual({
    label: "Not all saved",
    text: expect.stringContaining("“Tags” is not saved"),
  });
  expect(await inEditor(ada, answer.url)).toMatchObject({ text: "Bulbs", tags });
});

test("Send Back gives the writer the reviewer's edits, typed or autosaved", async ({ site }) => {
  const ada = await site.blogger("ada");
  const lu = await site.member("lu", ada.weblog, "limited");
  const entry = await lu.publish({ title: "Guest", text: "Frist" });
  const refused = await ada.submit(entry.editUrl, "Send Back", { text: "First" });
  expect([refused.status, (await stored(site, entry)).text]).toEqual([422, "Frist"]);
  await ada.submit(refused, "Send Back", { note: "Say more" });
  expect(await stored(site, entry)).toMatchObject({ status: "draft", text: "First" });

  await lu.publish({ id: entry.id, text: "Secnod" });
  await (await openForm(ada, entry.editUrl)).autosave({ text: "Second", tags: "read" });
  await ada.submit(`${entry.editUrl}/send-back`, "Send Back", { note: "Nearly" });
  expect(await inEditor(lu, entry.editUrl)).toMatchObject({ text: "Second", tags: "read" });
  expect(await ada.read(entry.editUrl)).not.toContain("Discard Changes");
});

test("a pending entry that no member can review is brought to the site's admins", async ({ startSite }) => {
  const { site, newMails } = await siteWithMail(startSite);
  const ada = await site.blogger("ada");
  const root = await site.admin();
  const lu = await site.member("lu", ada.weblog, "limited");
  await site.parts.db("users").where({ username: "ada" }).update({ disabled: true });
  await lu.publish({ title: "Guest" });
  expect((await newMails()).map(({ to }) => to)).toEqual(["root@example.org"]);
  expect(await root.read("/editor")).toContain("1 entry waits for review");
});

test("an anchor that is cleared in a draft follows the title again", async ({ site }) => {
  const ada = await site.blogger("ada");
  const form = await openForm(ada, ada.editor("entries/new"));
  await form.autosave({ title: "Red Tulips", anchor: "oops" });
  const posted = await form.submit("Post to Weblog", { title: "Red Tulips", anchor: "" });
  expect(posted.link("View it")).toBe("/page/ada/entry/red-tulips");
  const again = await ada.submit(posted, "Post to Weblog", { title: "Other", anchor: "" });
  expect(again.link("View it")).toBe("/page/ada/entry/red-tulips");
});

test("without a script, another editor for the same text is questioned if the look would change", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const plain = await ada.publish({ title: "Plain", text: "One\n\nTwo", format: "markdown" });
  expect((await ada.submit(plain.editUrl, "Post to Weblog", { format: "html" })).status).toBe(200);

  const entry = await ada.publish({ title: "Marked", text: "## One\n\n*Two*", format: "markdown" });
  const asked = await ada.submit(entry.editUrl, "Post to Weblog", { format: "html" });
  expect(asked.text).toContain("readers would see it differently");
  expect((await stored(site, entry)).format).toBe("markdown");
  const box = asked.all("input").find(({ attribs }) => attribs.name === "_insist");
  await ada.submit(asked, "Post to Weblog", { _insist: box.attribs.value });
  expect((await stored(site, entry)).format).toBe("html");
});

test("without a script, a heading does not make one paragraph of three", async ({ site }) => {
  const ada = await site.blogger("ada");
  const text = "One\n\nTwo\n\n<h2>More</h2>\n\nThree";
  await ada.submit(ada.editor("entries/new"), "Post to Weblog", { title: "Parts", format: "html", text });
  expect((await site.parts.db("entries").first()).textHtml.match(/<p>\w+/g)).toEqual([
    "<p>One",
    "<p>Two",
    "<p>Three",
  ]);
});

test("Edit Entries says what is only scheduled, finds words and not markup, and stays on its page", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const later = await ada.saveDraft({ title: "Later", publishedAt: "2031-01-01T09:30" });
  const answer = await onList(ada, "Publish", later);
  expect(answer).toContain("“Later” is scheduled, and will appear on Jan 1, 2031, 9:30 AM.");
  expect(answer).not.toContain("is published");

  const link = '<a href="https://example.org/x">a link</a>';
  await ada.saveDraft({ title: "Bold", text: `<p><strong>R&amp;D</strong> and ${link}</p>`, format: "rich" });
  await ada.saveDraft({ title: "Tea", text: "A **strong** cup for the camp", format: "markdown" });
  const found = async (q) =>
    (await ada.open(ada.editor(`entries?${new URLSearchParams({ q })}`))).texts(".entry-name");
  const expected = { "r&d": ["Bold"], strong: ["Tea"], amp: ["Tea"], href: [], "example.org": ["Bold"] };
  for (const [word, titles] of Object.entries(expected)) expect(await found(word), word).toEqual(titles);

  const { db } = site.parts;
  const { id: _id, ...row } = await stored(site, later);
  const copy = (_, number) => ({ ...row, uuid: crypto.randomUUID(), anchor: `a${number}`, status: "draft" });
  await db("entries").insert(Array.from({ length: 60 }, copy));
  const third = await ada.open(ada.editor("entries?status=draft&page=3"));
  const ids = third.all("input").flatMap(({ attribs }) => (attribs.name === "ids" ? attribs.value : []));
  const tagged = await ada.submit(third, "Add Tag", { ids, newTag: "x" });
  expect(tagged.url).toBe(ada.editor("entries?status=draft&page=3"));
  const emptied = await ada.submit(tagged, "Delete", { ids });
  expect([emptied.url.includes("page=2"), emptied.texts(".entry-name").length]).toEqual([true, 30]);
  expect(emptied.text).toContain("2 entries are in the trash.");
});
