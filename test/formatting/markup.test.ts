import fc from "fast-check";
import { expect, test } from "vitest";
import { findDropped } from "../../src/formatting/find-dropped.js";
import { pluginNames } from "../../src/formatting/plugins/plugin.js";
import { toHtml } from "../../src/formatting/to-html.js";
import { plainText } from "../../src/platform/html/plain-text.js";
import { sanitize } from "../../src/platform/html/sanitize.js";

const context = {
  locale: "en-GB",
  acronyms:
    '\ufeffHTML = HyperText "Markup" <Language>\r\nR&D=research=development\r\nC++=A language\nno meaning\n',
  bookmarks: [
    { name: "Kew", url: "https://kew.example/", description: "" },
    { name: "Kew Gardens", url: "https://kew.example/?a&b", description: "Plants" },
    { name: "東京", url: "https://tokyo.example/", description: "" },
  ],
};

const source = (text, plugins = [], format = "html") => ({ format, plugins, summary: "", text });
const html = async (...typed) => (await toHtml(source(...typed), context)).textHtml;

test("Markdown has tables, coloured code, and footnotes whose ids differ between entries", async () => {
  const typed =
    "| a |\n|--:|\n| 1 |\n\nSee[^1] notes.md\n\n[^1]: Note\n\n```js\nif (a < b) go()\n```\n\n```elixir\ndef a\n```";
  const first = await html(typed, [], "markdown");
  const second = await html(`${typed}\nMore`, [], "markdown");
  expect(first).toContain('<td style="text-align:right">1</td>');
  expect(first).toContain('<span class="hljs-keyword">if</span> (a &lt; b)');
  expect(first).toContain('<span class="hljs-keyword">def</span>');
  expect(first).toContain(" notes.md</p>");
  const values = (text, pattern) => Array.from(text.matchAll(pattern), ([, value]) => value).sort();
  const ids = values(first, / id="(.*?)"/g);
  expect(ids).toHaveLength(2);
  expect(values(first, / href="#(.*?)"/g)).toEqual(ids);
  for (const id of ids) expect(second).not.toContain(id);
  expect(await html("<script>alert(1)</script>\n\n[a](javascript:alert(1))", [], "markdown")).not.toMatch(
    /<script|href/,
  );
});

test.each([
  [
    "lineBreaks",
    "a\r\nb <b>c\nd</b>\n\n\ne<br>\nf",
    "<p>a<br />\nb <b>c<br />\nd</b></p>\n<p>e<br />\nf</p>",
  ],
  ["lineBreaks", "a\n<ul>\n<li>b\nc</li>\n</ul>\nd", "<p>a</p>\n<ul>\n<li>b<br />\nc</li>\n</ul>\n<p>d</p>"],
  ["lineBreaks", "<pre>a\n\nb</pre>", '<pre tabindex="0">a\n\nb</pre>'],
  [
    "topicTags",
    "topic:[sweet pea]",
    '<p><a rel="tag" href="https://en.wikipedia.org/wiki/sweet_pea">sweet pea</a></p>',
  ],
  ["topicTags", "topic:{Kew}[a & b]", '<p><a rel="tag" href="https://kew.example/a+%26+b">a &amp; b</a></p>'],
  [
    "textile",
    'h2. Hi\n\n*a* "b":https://b.example',
    '<h2>Hi</h2>\n<p><strong>a</strong> <a href="https://b.example">b</a></p>',
  ],
  ["textile", "<script>alert(1)</script>", ""],
  [
    "acronyms",
    "XHTML html R&amp;D C++.",
    '<p>XHTML html <abbr title="research=development">R&amp;D</abbr> <abbr title="A language">C++</abbr>.</p>',
  ],
  ["acronyms", "HTML", '<p><abbr title="HyperText &quot;Markup&quot; &lt;Language&gt;">HTML</abbr></p>'],
  [
    "bookmarkLinker",
    "Kew Gardens, Kewl",
    '<p><a href="https://kew.example/?a&amp;b" title="Plants">Kew Gardens</a>, Kewl</p>',
  ],
  [
    "bookmarkLinker",
    '<a href="/">Kew</a> https://a.example/Kew',
    '<p><a href="/">Kew</a> https://a.example/Kew</p>',
  ],
  ["bookmarkLinker", "昨日東京で", '<p>昨日<a href="https://tokyo.example/">東京</a>で</p>'],
  ["emailScrambler", "a.b+c@d.co.uk.", "<p>a.b+c-AT-d.co-DOT-uk.</p>"],
  [
    "emailScrambler",
    '<a href="mailto:a@b.c?subject=Hi">me</a>',
    '<p><a href="mailto:%61%40%62%2e%63?subject=Hi">me</a></p>',
  ],
  [
    "emoticons",
    "Hi;-) &gt;:)",
    '<p>Hi<span class="smiley" title=";-)">😉</span> <span class="smiley" title="&gt;:)">😈</span></p>',
  ],
  [
    "emoticons",
    "f(x:) :Draft &lt;30 (a &amp;) http://a.example",
    "<p>f(x:) :Draft &lt;30 (a &amp;) http://a.example</p>",
  ],
])("%s reads %j", async (plugin, typed, expected) => {
  expect(await html(typed, [plugin])).toBe(expected);
});

test.each(pluginNames)("%s leaves code and attributes alone", async (plugin) => {
  const bait = "HTML Kew :-) a@b.example topic:[x] *y* -- &lt;z&gt;";
  const result = await html(
    `<p><img alt="${bait}"> <code>${bait}</code></p>\n\n<pre>${bait}\n\n${bait}</pre>`,
    [plugin],
  );
  expect(result.split(bait)).toHaveLength(5);
});

test("a summary is derived from the opening words or a more comment, unless one was typed", async () => {
  const summary = async (fields) => (await toHtml({ ...source(""), ...fields }, context)).summaryHtml;
  const long = { plugins: ["readMore"], text: `<b>A &lt; B</b> ${"word ".repeat(100)}` };
  expect(await summary(long)).toMatch(/^<p>A &lt; B( word){45,52}…<\/p>$/);
  expect(await summary({ ...long, summary: "Mine" })).toBe("<p>Mine</p>");
  expect(await summary({ ...long, text: "Short" })).toBe("");

  const text = "One\n\n<!--more-->\n\nTwo";
  for (const format of ["html", "markdown"]) expect(await summary({ format, text })).toBe("<p>One</p>");
  expect(await html(text)).toBe("<p>One</p>\n\n<p>Two</p>");
  expect(await summary({ format: "markdown", text: "Type `<!--more-->` here" })).toBe("");
});

test("the writer is told what the sanitiser drops, and nothing else", async () => {
  const typed = `<script src="a.js"></script><p class="" onclick="a()" style="color: red; position: fixed">
    <a href="javascript:a()">a</a><a href="https://a.example">b</a><iframe src="http://a.example"></iframe>`;
  expect(await findDropped(source(typed))).toEqual([
    "<script>",
    "<iframe>",
    "onclick",
    'style="position: …"',
    'href="javascript:…"',
  ]);
  expect(await findDropped(source("`<script>`\n\n| a |\n|--:|\n\nb[^1]\n\n[^1]: c", [], "markdown"))).toEqual(
    [],
  );
});

test("plugins add nothing that the sanitiser would refuse, and line breaks lose no word", async () => {
  const pieces = [
    "<b>",
    "</b>",
    "<p>",
    "</p>",
    "<pre>",
    "</pre>",
    '<a title="',
    '">',
    "<",
    ">",
    "&lt;img",
    "\n",
    "\n\n",
    " ",
    "HTML",
    "Kew",
    "topic:[",
    "]",
    ":-)",
    "a@b.example",
    "<hr>",
  ];
  const typed = fc
    .array(fc.constantFrom(...pieces), { maxLength: 25, size: "max" })
    .map((list) => list.join(""));
  const letters = (text) => plainText(text).replaceAll(" ", "");
  const holds = fc.asyncProperty(typed, async (text) => {
    expect(
      await findDropped(source((await html(text, [...pluginNames])).replaceAll(' tabindex="0"', ""))),
    ).toEqual([]);
    expect(letters(await html(text, ["lineBreaks"]))).toBe(letters(sanitize(text, "entry")));
  });
  await fc.assert(holds, { seed: 3, numRuns: 200 });
});
