import { expect, test } from "vitest";
import { formatComment } from "../../src/comments/format-comment.js";

const format = (content, { isHtml = true, autoformat = true } = {}) =>
  formatComment({ settings: { get: () => autoformat } }, content, isHtml).replaceAll(
    ' rel="nofollow ugc"',
    " NF",
  );

test.each([
  ["One\r\ntwo\n\n\nThree", "<p>One<br />two</p><p>Three</p>"],
  ["List<String> and a<b", "<p>List&lt;String&gt; and a&lt;b</p>"],
  ["<script>alert(1)</script>", "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"],
  ['<a href="javascript:x" onclick="x">a</a><img src=x onerror=x>', "<p><a NF>a</a></p>"],
  [
    "(see http://a.example/?x=1&y=2).",
    '<p>(see <a href="http://a.example/?x=1&amp;y=2" NF>http://a.example/?x=1&amp;y=2</a>).</p>',
  ],
  ['http://a.example/"onclick="x', '<p><a href="http://a.example/" NF>http://a.example/</a>"onclick="x</p>'],
  ["<code>http://a.example/</code>", "<p><code>http://a.example/</code></p>"],
  ["So:\n<pre>a\n\n b</pre>\nDone\nnow", "So:<pre>a\n\n b</pre>Done<br />now"],
  ["<b>Unclosed", "<p><b>Unclosed</b></p>"],
])("%j is shown safely and as meant", (typed, html) => expect(format(typed)).toBe(html));

test("HTML can be escaped, and autoformat turned off", () => {
  expect(format("<b>a</b> &amp;\nb", { isHtml: false })).toBe("<p>&lt;b&gt;a&lt;/b&gt; &amp;amp;<br />b</p>");
  expect(format("<b>a</b>\nhttp://a.example/", { autoformat: false })).toBe("<b>a</b>\nhttp://a.example/");
});
