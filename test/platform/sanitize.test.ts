import { expect, test } from "vitest";
import { absoluteLinks } from "../../src/platform/html/links.js";
import { sanitize } from "../../src/platform/html/sanitize.js";

test.for([
  '<table class="wide"><tr><td colspan="2" style="text-align:right">1</td></tr></table>',
  '<figure><img src="/a.png" alt="A" /><figcaption>Caption</figcaption></figure>',
  '<pre><code class="language-js">a &lt; b</code></pre>',
  '<video src="https://example.org/a.mp4" controls></video>',
])("an entry keeps %s", (html) => expect(sanitize(html, "entry")).toBe(html));

test.for([
  ["<script>alert(1)</script>Hi", "Hi"],
  ['<img src="a.png" onerror="alert(1)">', '<img src="a.png" />'],
  ['<a href="javascript:alert(1)">x</a>', "<a>x</a>"],
  ['<p style="position:fixed;background:url(a.png);color:red">x</p>', '<p style="color:red">x</p>'],
  ['<iframe src="/admin"></iframe>', '<a href="/admin">/admin</a>'],
  ['<form action="/login"><input name="a"></form><b>open', "<b>open</b>"],
])("an entry loses what is unsafe in %s", ([html, safe]) => expect(sanitize(html, "entry")).toBe(safe));

test("an https frame stays, in a sandbox", () => {
  expect(
    sanitize('<iframe src="https://example.org/v" sandbox="allow-top-navigation"></iframe>', "entry"),
  ).toBe(
    '<iframe src="https://example.org/v" sandbox="allow-scripts allow-same-origin allow-forms allow-popups allow-popups-to-escape-sandbox allow-presentation"></iframe>',
  );
});

test("nesting is refused just past its limit, however many flat tags there are", () => {
  expect(sanitize("<div>".repeat(256), "entry")).toHaveLength(256 * 11);
  expect(sanitize("<p>a<br>b".repeat(1000), "entry")).toContain("<br />");
  expect(() => sanitize("<div>".repeat(257), "entry")).toThrow("invalid.nestedTooDeep");
});

test("links become absolute in attributes, and not in text", () => {
  const html = '<a href="../b?x=1&amp;y=2"> href="c"</a><img srcset="/s.png 1x, /l.png 2x" />';
  expect(absoluteLinks(html, "https://example.org/page/a/")).toBe(
    '<a href="https://example.org/page/b?x=1&amp;y=2"> href="c"</a>' +
      '<img srcset="https://example.org/s.png 1x, https://example.org/l.png 2x" />',
  );
});
