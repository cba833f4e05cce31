import { expect } from "vitest";
import { exportComments } from "../../src/comments/transfer.js";
import { DAY, MINUTE } from "../../src/platform/clock.js";
import { test } from "../support/site.js";
import { comment, portable, seed, shown, stored, weblogWithEntry } from "./support.js";

test("a reader previews, posts once, and is answered in a thread", async ({ site }) => {
  const { entry } = await weblogWithEntry(site);
  const typed = {
    name: "Bo <i>",
    email: "bo@example.net",
    url: "example.net/bo",
    content: "<b>Red</b> ones?",
  };

  const preview = await comment(site, entry.url, typed, "Preview");
  expect(preview.html).toContain("<p><b>Red</b> ones?</p>");
  expect(await stored(site)).toEqual([]);
  const reader = site.newVisitor();
  const [page] = await Promise.all([1, 2, 3].map(() => reader.submit(preview, "Post Comment")));
  expect(page.texts(".comment-name")).toEqual(["Bo <i>"]);
  expect(page.all("a.comment-name")[0].attribs).toMatchObject({
    href: "https://example.net/bo",
    rel: "nofollow ugc",
  });
  expect(page.html).not.toContain("bo@example.net");
  expect(reader.cookies.size).toBe(0);

  await comment(site, entry.url, { name: "Cy", content: "Second." });
  const thread = await comment(site, page.link("Reply"), { name: "Di", content: "Yellow." });
  expect(thread.texts(".comment-text")).toEqual(["Red ones?", "Yellow.", "Second."]);
  expect(thread.texts(".depth-1")[0]).toContain("to Bo <i>");
  expect((await site.visitor.open("/page/ada")).texts(".comments-link")).toEqual(["3 comments"]);

  const feed = (await site.visitor.open("/json/ada/comments/tulips")).json;
  expect(feed.items.map(({ title }) => title)).toEqual(["Di on Tulips", "Cy on Tulips", "Bo <i> on Tulips"]);
  const rss = await site.visitor.open("/rss/ada/comments");
  expect(rss.html).toContain("Yellow.");
  expect(rss.html).not.toContain("bo@example.net");
});

test("a refused comment comes back as typed, with the reason", async ({ site }) => {
  const { ada, entry } = await weblogWithEntry(site);
  const content = "\n</textarea> & more\nlines";
  const refusal = async (fields, page = entry.url) => {
    const answer = await comment(site, page, { content, ...fields });
    expect(answer.form("Post Comment").fields.get("content").replaceAll("\r", "")).toBe(
      fields.content ?? content,
    );
    return `${answer.status} ${answer.texts(".comment-form")}`;
  };
  expect(await refusal({ name: " " })).toMatch(/^422.*Please fill this in/);
  expect(await refusal({ email: "bo at home" })).toMatch(/^422.*Enter an email address/);
  expect(await refusal({ url: "javascript:alert(1)" })).toMatch(/^422.*starts with http/);
  expect(await refusal({ content: "é".repeat(33_000) })).toMatch(/^422.*limit of 64 KB/);
  expect(await refusal({ content: "<b>".repeat(300) })).toMatch(/^422.*nested more than 256/);

  const other = await ada.publish({ title: "Roses" });
  await seed(ada, other, [portable(1)]);
  expect(await refusal({ parentId: (await stored(site))[0].id })).toMatch(/^409.*has been removed/);

  const opened = await site.visitor.open(entry.url);
  await ada.save({ id: entry.id, allowComments: false });
  expect(await refusal({}, opened)).toMatch(/^403.*Comments are closed/);
  expect(await stored(site)).toHaveLength(1);
});

test("comments close by the site's switch, the weblog's, and the days, on a cached page too", async ({
  site,
}) => {
  const { ada, entry: old } = await weblogWithEntry(site);
  const hasForm = async ({ url }) => (await site.visitor.read(url)).includes("Post Comment");
  await site.configure({ "comments.enabled": false });
  expect(await hasForm(old)).toBe(false);
  await site.configure({ "comments.enabled": true });
  await ada.configure({ commentsEnabled: false });
  expect(await hasForm(old)).toBe(false);

  await ada.configure({ commentsEnabled: true, defaultCommentDays: 2 });
  const entry = await ada.publish({ title: "Roses" });
  site.clock.advance(2 * DAY - MINUTE);
  expect(await hasForm(entry)).toBe(true);
  site.clock.advance(MINUTE);
  expect([await hasForm(entry), await hasForm(old)]).toEqual([false, true]);
});

test("the members' mark is earned only on a page with a token", async ({ site }) => {
  const { ada, entry } = await weblogWithEntry(site);
  await ada.configure({ moderateComments: true });
  const post = (who, path, fields) => who.open(path, { method: "POST", body: new URLSearchParams(fields) });

  expect((await post(ada, entry.url, { name: "ada", content: "Unmarked" })).text).toContain(
    "once it is approved",
  );
  const newUrl = ada.editor(`comments/new/${entry.id}`);
  expect((await post(ada, newUrl, { content: "No token" })).status).toBe(403);
  const asked = await ada.submit(entry.url, "Continue as ada", { content: "Thank you all." });
  expect(asked.headers.get("x-frame-options")).toBe("DENY");
  expect(await stored(site)).toMatchObject([{ memberId: null, status: "pending" }]);

  const page = await ada.submit(asked, "Post Comment");
  expect(page.texts(".by-member")[0]).toMatch(/ada Member.*Thank you all/);
  expect(page.token).toBeUndefined();
  expect((await (await site.admin()).submit(newUrl, "Post Comment", { content: "Mine" })).status).toBe(403);
});

test("a comment outdates its own weblog's pages and no others", async ({ site }) => {
  const { entry } = await weblogWithEntry(site);
  await (await site.blogger("eve")).publish({ title: "Elsewhere" });
  const readOthers = () => Promise.all(["/rss", "/page/eve"].map((path) => site.visitor.open(path)));
  await readOthers();
  await comment(site, entry.url);
  const { misses } = site.parts.cache;
  await readOthers();
  expect(site.parts.cache.misses).toBe(misses);
});

test("thousands of comments are paged, and the largest cannot break the page", async ({ site }) => {
  const { ada, entry } = await weblogWithEntry(site);
  await seed(
    ada,
    entry,
    Array.from({ length: 2050 }, (_, index) => portable(index + 1)),
  );
  const first = await site.visitor.open(entry.url);
  expect(first.text).toContain("2,050 comments");
  expect(first.all(".comment")).toHaveLength(100);
  expect((await shown(site, first.link("Later comments")))[0]).toBe("Comment 101");
  const landing = await comment(site, entry.url, { content: "The last word" });
  expect(landing.text).toContain("Page 21 of 21");
  expect(landing.texts(".comment-text").at(-1)).toBe("The last word");

  const long = await ada.publish({ title: "Long" });
  const content = "long ".repeat(13_000).trim();
  await seed(
    ada,
    long,
    Array.from({ length: 100 }, (_, index) => portable(index, { content })),
  );
  const page = await site.visitor.open(long.url);
  expect(page.bytes.length).toBeLessThan(800_000);
  const lastCut = page.all("a", page.all(".comment-text").at(-1))[0].attribs.href;
  expect((await shown(site, lastCut)).at(-1)).toBe(content);
});

test("an export imports as it was, and a repeat adds nothing", async ({ site }) => {
  const { ada, entry } = await weblogWithEntry(site);
  const comments = [
    portable("reply", { parentKey: "root", content: "<i>Yes</i>", isHtml: true }),
    portable("late", { postedAt: new Date("2030-04-02"), url: "javascript:alert(1)", content: "<i>\0" }),
    portable("root", { email: "bo@example.net" }),
    portable("ring", { parentKey: "ring", status: "spam" }),
    portable("ping", { kind: "pingback", status: "pending", title: "A page", url: "https://example.net/a" }),
  ];
  expect(await seed(ada, entry, comments)).toBe(5);
  expect(await seed(ada, entry, comments)).toBe(0);
  expect(await shown(site, entry.url)).toEqual(["Comment root", "Yes", "<i>"]);

  const exportOf = async ({ id }) => (await exportComments(site.parts, ada.weblog, [id])).get(id);
  const copy = await ada.publish({ title: "Copy" });
  await seed(ada, copy, await exportOf(entry));
  expect(await exportOf(copy)).toEqual(await exportOf(entry));
  expect((await exportOf(copy)).map(({ parentKey, url }) => parentKey ?? url)).toEqual([
    "",
    "root",
    "",
    "https://example.net/a",
    "",
  ]);
});
