import { expect } from "vitest";
import { deleteEntry } from "../../src/entries/delete-entry.js";
import { operator } from "../../src/platform/actor.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { comment, portable, seed, stored, weblogWithEntry } from "./support.js";

test("a waiting comment is told to someone who can log in, and to nobody who is disabled", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const root = await site.admin();
  const { ada, entry } = await weblogWithEntry(site);
  const bo = await site.member("bo", ada.weblog, "author");
  const disable = ({ user }) => root.submit(`/admin/users/${user.id}`, "Save", { disabled: true });
  const told = async () => (await newMails()).map(({ to, subject }) => `${to} ${subject}`);
  const spam = (...keys) =>
    seed(
      ada,
      entry,
      keys.map((key) => portable(key, { status: "spam" })),
    );

  await spam(1);
  await root.submit("/admin/comments", "Not spam");
  expect(await told()).toEqual([expect.stringMatching(/^ada@.*Please moderate/)]);
  await spam(2, 3);
  await root.submit("/admin/comments?status=spam", "Mark as not spam", { all: true });
  expect(await told()).toEqual(["ada@example.org 2 comments on ada are waiting for approval"]);
  expect(await root.read("/editor")).not.toContain("waiting for approval");

  await ada.submit(ada.editor(`comments/new/${entry.id}`), "Post Comment", { content: "Mine." });
  const parentId = (await stored(site)).at(-1).id;
  await disable(ada);
  await comment(site, entry.url, { content: "A reply.", parentId });
  expect(await told()).toEqual([expect.stringMatching(/^bo@/)]);

  await disable(bo);
  await comment(site, entry.url, { content: "Shown at once." });
  expect(await told()).toEqual([]);
  await site.configure({ "comments.moderateAll": true });
  await comment(site, entry.url, { content: "Held." });
  await spam(4);
  await root.submit("/admin/comments", "Not spam");
  const toRoot = expect.stringMatching(/^root@.*Please moderate/);
  expect(await told()).toEqual([toRoot, toRoot]);
  expect(await root.read("/editor")).toContain("5 comments on ada are waiting");
});

test("comments that readers cannot reach are marked, lead nowhere, and keep nobody waiting", async ({
  site,
}) => {
  const root = await site.admin();
  const { ada, entry } = await weblogWithEntry(site);
  await seed(ada, entry, [portable(1), portable(2, { status: "pending" })]);
  expect(await ada.read("/editor")).toContain("1 comment on ada is waiting");
  expect((await ada.open(ada.editor("comments"))).link("View")).toBeDefined();

  await site.parts.db("weblogs").update({ disabled: true });
  const ofSite = await root.open("/admin/comments");
  expect([ofSite.link("View"), ofSite.texts(".out-of-sight")[0]]).toEqual([undefined, "Weblog disabled"]);
  await site.parts.db("weblogs").update({ disabled: false });

  for (const [hide, mark] of [
    [() => ada.publish({ id: entry.id, publishedAt: "2031-01-01T08:00" }), "Entry not published"],
    [() => ada.saveDraft({ id: entry.id }), "Entry not published"],
    [() => deleteEntry(site.parts, operator, ada.weblog, entry.id), "Entry in the trash"],
  ]) {
    await hide();
    expect(await ada.read("/editor")).not.toContain("waiting for approval");
    const page = await ada.open(ada.editor("comments"));
    expect([page.link("View"), page.link("Reply")]).toEqual([undefined, undefined]);
    expect(page.texts(".out-of-sight")).toEqual([mark, mark]);
  }
});
