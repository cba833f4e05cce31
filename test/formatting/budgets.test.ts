import { expect, vi } from "vitest";
import { bookmarkLinks } from "../../src/formatting/hooks.js";
import { highlightCode } from "../../src/formatting/highlight.js";
import { bookmarkLinker } from "../../src/formatting/plugins/bookmark-linker.js";
import { topicTags } from "../../src/formatting/plugins/topic-tags.js";
import { changeBlogroll } from "../../src/blogroll/change-blogroll.js";
import { operator } from "../../src/platform/actor.js";
import { runAtMost } from "../../src/platform/workers/run-at-most.js";
import { test } from "../support/site.js";

const block = (code) => `<pre><code class="language-csharp">${code}</code></pre>`;

test("a long word list stays plain, and the code around it is coloured", async () => {
  const list = block("class\n".repeat(1200));
  const code = block("if (a &lt; b) return;\n".repeat(400));
  const html = await highlightCode(code + list + code);
  const coloured = await highlightCode(code);
  expect(coloured).toContain('<span class="hljs-keyword">return</span>');
  expect(html === coloured + list + coloured).toBe(true);
});

test("work that is slow in some other way is stopped, and its own errors are not hidden", () => {
  runAtMost(20, () => /(a+)+$/.test(`${"a".repeat(60)}!`));
  expect(() => runAtMost(10_000, () => JSON.parse("{"))).toThrow(SyntaxError);
});

test("bookmarks are read once for many saves, and again when they change", async ({ site }) => {
  const ada = await site.blogger("ada");
  const asked = vi.fn(() => []);
  site.parts.features = [...site.parts.features, { subscriptions: [bookmarkLinks.on(asked)] }];
  const row = { weblogId: ada.weblog.id, name: "Kew", description: "", feedUrl: "", priority: 1, weight: 0 };
  const change = (work) => changeBlogroll(site.parts, operator, ada.weblog, (tx) => work(tx.db("bookmarks")));
  const save = async () =>
    (await ada.publish({ title: "A", text: "Kew", plugins: ["bookmarkLinker"] })).textHtml;

  expect(await save()).toBe("<p>Kew</p>");
  await change((bookmarks) => bookmarks.insert({ ...row, url: "https://kew.example/" }));
  // The change is also heard from Postgres, a moment later.
  await vi.waitFor(async () => {
    asked.mockClear();
    for (let count = 0; count < 3; count++) expect(await save()).toContain('href="https://kew.example/"');
    expect(asked).not.toHaveBeenCalled();
  }, 5000);
  await change((bookmarks) => bookmarks.update({ url: "", feedUrl: "https://kew.example/feed" }));
  expect(await save()).toContain('href="https://kew.example/feed"');
});

test("a plugin goes through one list of bookmarks once", () => {
  for (const plugin of [bookmarkLinker, topicTags]) {
    const url = vi.fn(() => "https://kew.example/");
    const bookmarks = [Object.defineProperty({ name: "Kew", description: "" }, "url", { get: url })];
    for (const text of ["Kew topic:{Kew}[roses]", "At Kew topic:{Kew}[tulips]"])
      expect(plugin(text, { locale: "en", acronyms: "", bookmarks })).toContain("kew.example");
    expect(url).toHaveBeenCalledOnce();
  }
});
