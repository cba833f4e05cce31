import { expect } from "vitest";
import { addCategory } from "../../src/entries/categories/edit-categories.js";
import { counterOf } from "../../src/referrers/counter.js";
import { test } from "../support/site.js";
import { designer } from "../themes/support.js";
import { comment, portable, seed } from "./support.js";

test("templates get their own weblog's public comments and referrers, and nothing else", async ({ site }) => {
  const ada = await designer(site);
  const entry = await ada.publish({ title: "Tulips" });
  await seed(ada, entry, [
    portable(1),
    portable(2, { email: "bo@example.net", name: "<Bo>" }),
    portable(3, { status: "pending" }),
  ]);
  await seed(ada, await ada.saveDraft({ title: "Secret" }), [portable(4)]);
  const eve = await site.blogger("eve");
  const theirs = await eve.publish({ title: "Roses" });
  await seed(eve, theirs, [portable(5)]);

  const page = await ada.show(`{{ showRecentComments(9) }}{{ showComments({ id: ${theirs.id} }) }}
    {% for key, value in getRecentComments(1)[0] %}{{ value }} {% endfor %}
    <main>{{ showReferrers(1, 12) }}</main><aside>{{ showReferers() }}</aside>`);
  expect(page.texts("li")).toEqual(["<Bo> on Tulips Comment 2", "Bo on Tulips Comment 1"]);
  expect(page.html).not.toContain("bo@example.net");

  for (const Referer of ["https://a.example/long/path", "https://a.example/long/path", "https://b.example/"])
    await site.visitor.request(entry.url, { headers: { Referer } });
  await counterOf(site.parts).flush();
  const later = await site.visitor.open(page.url);
  expect(later.texts("main")).toEqual(["4 hits today a.example/l… 2"]);
  expect(later.texts("aside")).toEqual(["4 hits today a.example/long/path 2 b.example 1"]);
});

test("a template's own form posts, and loses nothing when it is refused", async ({ site }) => {
  const ada = await designer(site);
  const entry = await ada.publish({ title: "Tulips" });
  await ada.write(
    "Weblog",
    '{{ showComments(entry) }}<form method="post"><button>Post Comment</button></form>',
  );
  expect((await comment(site, entry.url)).texts(".comment-text")).toEqual(["Lovely."]);
  const refused = await comment(site, entry.url, { name: "", content: "Long thought" });
  expect(refused.status).toBe(422);
  expect(refused.texts("textarea")).toContain("Long thought");
});

test("the page of an entry without comments asks the database nothing about them", async ({ site }) => {
  const ada = await designer(site);
  const entry = await ada.publish({ title: "Tulips" });
  await ada.write("Weblog", "{{ showHead() }}{{ showComments(entry) }}{{ showCommentForm(entry) }}");
  await site.parts.db.raw("alter table comments rename to out_of_reach");
  expect(await site.visitor.read(entry.url)).toContain("Post Comment");
});

test("a list of linkbacks follows each new one", async ({ site }) => {
  const ada = await designer(site);
  const entry = await ada.publish({ title: "Tulips" });
  expect((await ada.show("{{ showEntryLinkbacks(entries[0]) }}")).text).toBe("");
  await seed(ada, entry, [portable(1, { kind: "linkback", url: "https://example.org/" })]);
  expect(await site.visitor.read("/page/ada/trial")).toBe("Bo Comment 1");
});

test("a template cannot learn the name of a logged-in reader who is no member", async ({ site }) => {
  const ada = await designer(site);
  const entry = await ada.publish({ title: "Tulips" });
  await ada.write(
    "Weblog",
    "{{ getCommentForm(entry) | dump }}{{ viewer | dump }}{{ showCommentForm(entry) }}",
  );
  const { html } = await (await site.user("bo", { fullName: "Quiet Reader" })).open(entry.url);
  expect(html).toContain("mainMenuUrl");
  expect(html).not.toContain("Quiet Reader");
});

test("Roller's other names for macros, and its fields for comments and parent categories", async ({
  site,
}) => {
  const ada = await designer(site);
  const add = async (name, parentId) =>
    (await addCategory(site.parts, await ada.actor(), ada.weblog, { name, parentId })).id;
  const entry = await ada.publish({ title: "Kyoto", categoryId: await add("Japan", await add("Travel")) });
  await seed(ada, entry, [portable(1)]);
  const page =
    await ada.show(`{% set first = entries[0] %}<b>{{ first.category.parent.name }}</b><b>{{ first.category.parent.parent.name }}</b>
    <b>{{ website.allowComments }} {{ website.moderateComments }}</b>{{ showCommentsLink(first) }}{{ showRecentCommentsList() }}
    {{ showRecentEntryLinks() }}{{ showRecentEntryLinksInCategory(5, "/Travel") }}{{ showTrackbackAutodiscovery(first) }}`);
  expect(page.texts("b")).toEqual(["Travel", "", "true false"]);
  expect(page.texts(".comments-link")).toEqual(["1 comment"]);
  expect(page.texts(".recent-comments")).toEqual([expect.stringContaining("Comment 1")]);
  expect(page.texts(".recent-entries")).toEqual(["Kyoto", "Kyoto"]);
  expect(page.html).toContain(`trackback:ping="${site.url}trackback/ada/kyoto"`);

  await ada.configure({ commentsEnabled: false });
  const closed = await site.visitor.open("/page/ada/trial");
  expect(closed.texts("b")[2]).toBe("false false");
  expect(closed.html).not.toContain("trackback:ping");
});
