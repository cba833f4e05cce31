import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { MINUTE } from "../../src/platform/clock.js";
import { Blacklist } from "../../src/spam/blacklist.js";
import { comment, shown, stored, weblogWithEntry } from "../comments/support.js";
import { test } from "../support/site.js";

test("each check keeps what it caught as spam, says why, and can be undone", async ({ site }) => {
  expect(new Blacklist(readFileSync("config/blacklist.txt", "utf8")).problem).toBeUndefined();
  const { ada, entry } = await weblogWithEntry(site);
  await site.configure({ "spam.blacklist": "spam.example", "spam.mostLinks": 2 });
  await ada.configure({ blacklist: "slugs\n(snails?\\d{1,20})" });
  const link = '<a href="http://a.example/">http://a.example/</a> ';
  for (const fields of [
    { name: "Buy Viagra" },
    { url: "http://www.spam.example/" },
    { content: "Try sl<b></b>u&#103;s" },
    { content: `${"long ".repeat(12_000)} SNAIL7` },
    { content: `${link + link} http://b.example/` },
    { subject: "Hello", content: "Filled in by a program" },
  ])
    expect((await comment(site, entry.url, fields)).text).toContain("once it is approved");
  await comment(site, entry.url, { content: `Sluggish ${link + link}` });
  expect(await shown(site, entry.url)).toHaveLength(1);

  const page = await ada.open(ada.editor("comments?status=spam"));
  expect(page.texts(".comment-caught").reverse()).toEqual([
    "Matches “buy viagra” in the built-in blacklist.",
    "Matches “spam.example” in the site-wide blacklist.",
    "Matches “slugs” in the weblog's blacklist.",
    "Matches “(snails?\\d{1,20})” in the weblog's blacklist.",
    "Has too many links (3).",
    "Filled in the hidden field that only programs see.",
  ]);
  await ada.submit(page, "Approve");
  expect(await shown(site, entry.url)).toContain("Filled in by a program");
});

test("a blacklist with a wrong expression is not saved, and the line is named", async ({ site }) => {
  const ada = await site.blogger("ada");
  const save = async (blacklist) => {
    const page = await ada.submit(ada.editor("settings"), "Update Weblog Settings", { blacklist });
    return `${page.status} ${page.texts(".complaint")}`;
  };
  expect(await save("fine\n(open")).toMatch(/^422 Line 2 .*missing closing \)/);
  expect(await save("(a)\\1")).toMatch(/^422 Line 1 is not a regular expression/);
  expect(await save("(poker|)")).toMatch(/^422 Line 1 .*every comment/);
  expect(await save("(a{1000})\n".repeat(6))).toMatch(/^422 .*too many or too large/);
  expect(await save("fine\n(closed)")).toBe("200 ");
});

test("one address may comment only so often, and a forwarded one counts only behind a trusted proxy", async ({
  startSite,
}) => {
  for (const [TRUST_PROXY, statuses] of [
    ["true", [200, 200, 429, 200]],
    ["", [200, 200, 429, 429]],
  ]) {
    const site = await startSite({ TRUST_PROXY });
    const { entry } = await weblogWithEntry(site);
    await site.configure({ "spam.commentRate": 2 });
    const post = async (address, content) => {
      const reader = Object.assign(site.newVisitor(), { headers: { "X-Forwarded-For": address } });
      return (await reader.submit(entry.url, "Post Comment", { name: "Bo", content })).status;
    };
    await post("192.0.2.1", "0");
    const seen = [];
    for (const [index, last] of [1, 1, 1, 2].entries()) seen.push(await post(`192.0.2.${last}`, `${index}`));
    expect(seen).toEqual(statuses);
    site.clock.advance(5 * MINUTE);
    expect(await post("192.0.2.1", "Later")).toBe(200);
    expect(JSON.stringify(await stored(site))).not.toContain("192.0.2");
  }
});
