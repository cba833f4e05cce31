import { expect } from "vitest";
import { test } from "../support/site.js";

const linksIn = (html) => Array.from(html.matchAll(/href="([^"]*#[^"]*)"/g), ([, link]) => link);

test("a link into a part of an entry that is not shown leads to the entry's page", async ({ site }) => {
  const ada = await site.blogger("ada");
  const entry = await ada.publish({
    title: "Tulips",
    format: "markdown",
    tags: "bulbs",
    text: `Tulips[^1] <b id="été">[here](#été)</b> [below](#end) [up](#top)\n\n<!--more-->\n\n<p id="end">End</p>\n\n[^1]: Red`,
  });
  const whole = await ada.publish({
    title: "Whole",
    format: "markdown",
    text: "A[^1] [b](#comment-7)\n\n[^1]: C",
  });
  const own = await site.visitor.open(entry.url);
  const [, note] = /<li id="(fn[^"]+)"/.exec(own.html);
  expect(linksIn(own.html)).toEqual(expect.arrayContaining([`#${note}`, "#end"]));

  for (const list of ["/page/ada", "/page/ada/tags/bulbs"]) {
    expect(linksIn((await site.visitor.open(list)).html)).toEqual(
      expect.arrayContaining([`${entry.url}#${note}`, "#%C3%A9t%C3%A9", `${entry.url}#end`, "#top"]),
    );
  }
  const home = linksIn((await site.visitor.open("/page/ada")).html);
  expect(home).toContain(`${whole.url}#comment-7`);
  expect(home.filter((link) => link.startsWith("#fn"))).toHaveLength(2);

  expect((await site.get("/rss/ada")).text).toMatch(
    new RegExp(`<description>.*?http://[^"]+${entry.url}#${note}`),
  );
  expect((await site.get("/rss/ada?excerpts=true")).text).toContain("Tulips here below up");
});
