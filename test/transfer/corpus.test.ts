import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { needShared } from "../support/needs.js";
import { test } from "../support/site.js";
import { entriesOf, importPath, reasons } from "./exports.js";

const sum = (counts) => Object.values(counts).reduce((a, b) => a + b, 0);

function corpus(skip, pattern) {
  const top = needShared("corpus", skip);
  return Object.entries(JSON.parse(readFileSync(join(top, "expected.json"), "utf8")))
    .filter(([name]) => pattern.test(name))
    .map(([name, expected]) => ({ name, path: join(top, name), expected }));
}

test("real exports come in with all their posts, pages and comments, once", async ({ site, skip }) => {
  const ada = await site.blogger("ada");
  const { db } = site.parts;
  for (const { name, path, expected } of corpus(skip, /^(wordpress|blogger|movabletype)\//)) {
    await db("entries").delete();
    const report = await importPath(ada, path);
    const entries = Object.values(await entriesOf(ada));
    const skipped = (...keys) =>
      reasons(report.skipped).filter((key) => keys.includes(key.split(".").at(-1))).length;
    const lostComments = name.includes("takeout") ? 1 : (expected.commentsByApproved?.trash ?? 0);
    const unpublished = [expected.posts, expected.pages].map(
      (each) => (each.draft ?? 0) + (each.private ?? 0),
    );
    const behindPassword =
      readFileSync(path, "latin1").match(/<wp:post_password>(<!\[CDATA\[)?\w/g)?.length ?? 0;
    expect({
      name,
      posts: entries.filter(({ kind }) => kind === "post").length,
      pages: entries.filter(({ kind }) => kind === "page").length,
      drafts: entries.filter(({ status }) => status === "draft").length,
      comments: (await db("comments")).length,
      lostComments: skipped("strayComment", "deletedComment"),
      attachments: skipped("notFetched"),
      others: skipped("otherType", "design"),
      problems: report.problems,
    }).toEqual({
      name,
      posts: sum(expected.posts),
      pages: sum(expected.pages),
      drafts: sum(unpublished) + behindPassword,
      comments: expected.comments - lostComments,
      lostComments,
      attachments: expected.attachments,
      others: sum(expected.otherItemTypes ?? expected.otherEntryKinds ?? {}),
      problems: [],
    });
    expect(report.added).toMatchObject({
      posts: sum(expected.posts),
      comments: expected.comments - lostComments,
    });
    const texts = entries.map(({ text }) => text).join();
    expect(texts.includes("â€"), name).toBe(false);
    if (name.includes("feedburner")) expect(texts.includes("Launches “Successful Trading Tips”")).toBe(true);
    if (name.includes("split-cdata")) expect(entries[0].text).toContain("nested <![CDATA[ tags ]]> :)");
    const again = await importPath(ada, path);
    expect([sum(again.added), again.alreadyThere], name).toEqual([0, entries.length]);
  }
});

test("real feeds and OPML files are told by their content", async ({ site, skip }) => {
  const ada = await site.blogger("ada");
  // The expected counts include an item that is cut off, and items that are empty.
  const whole = {
    "feeds/rss091-windows1251-truncated.xml": 3,
    "feeds/rss20-illegally-nested.xml": 10,
    "feeds/rss20-undeclared-latin1.xml": 9,
  };
  for (const { name, path, expected } of corpus(skip, /^(feeds|opml)\//)) {
    const importing = importPath(ada, path, { dryRun: true });
    if (name.endsWith("truncated.json")) await expect(importing).rejects.toThrow("jsonCutShort");
    else if (name.startsWith("opml")) expect((await importing).formats, name).toEqual(["opml"]);
    else expect((await importing).added.posts, name).toBe(whole[name] ?? expected.entries);
  }
  expect(await site.parts.db("bookmarks")).toEqual([]);
});
