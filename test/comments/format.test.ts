import fc from "fast-check";
import { expect, test } from "vitest";
import { formatComment } from "../../src/comments/format-comment.js";
import { plainText } from "../../src/platform/html/plain-text.js";

const format = (content, { isHtml = true, autoformat = true } = {}) =>
  formatComment({ settings: { get: () => autoformat } }, content, isHtml).replaceAll(
    ' rel="nofollow ugc"',
    " NF",
  );

test.each([
  ["One\r\ntwo\n\n\nThree", "<p>One<br />two</p><p>Three</p>"],
  ["List<String> and a<b", "<p>List&lt;String&gt; and a&lt;b</p>"],
  ["<script>alert(1)</script>", "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"],
  [
    '<a href="javascript:x" onclick="x">a</a><img src=x onerror=x>',
    '<p>&lt;a href="javascript:x" onclick="x"&gt;a&lt;/a&gt;&lt;img src=x onerror=x&gt;</p>',
  ],
  [
    "(see http://a.example/?x=1&y=2).",
    '<p>(see <a href="http://a.example/?x=1&amp;y=2" NF>http://a.example/?x=1&amp;y=2</a>).</p>',
  ],
  ['http://a.example/"onclick="x', '<p><a href="http://a.example/" NF>http://a.example/</a>"onclick="x</p>'],
  ["<code>http://a.example/</code>", "<p><code>http://a.example/</code></p>"],
  ["So:\n<pre>a\n\n b</pre>\nDone\nnow", "So:<pre>a\n\n b</pre>Done<br />now"],
  ["<b>Unclosed", "<p><b>Unclosed</b></p>"],
  [
    "It holds when n<p only.\n\nAnd then\n\n> a quoted line",
    "<p>It holds when n&lt;p only.</p><p>And then</p><p>&gt; a quoted line</p>",
  ],
  ["Put it in a <div> or a <table>.", "<p>Put it in a &lt;div&gt; or a &lt;table&gt;.</p>"],
  [
    "Use <b> or <p> or `<br>` or <li>, not </i>",
    "<p>Use &lt;b&gt; or &lt;p&gt; or `&lt;br&gt;` or &lt;li&gt;, not &lt;/i&gt;</p>",
  ],
  [
    "a<b>c, <b>タグ, <i></i>, <!-- x -->",
    "<p>a&lt;b&gt;c, &lt;b&gt;タグ, &lt;i&gt;&lt;/i&gt;, &lt;!-- x --&gt;</p>",
  ],
  ["if a<b and c>d then <b>e</b>", "<p>if a&lt;b and c&gt;d then <b>e</b></p>"],
  [
    'One<br>two<P>Three<ol start="3"><li>a<li>b</ol>',
    'One<br />two<p>Three</p><ol start="3"><li>a</li><li>b</li></ol>',
  ],
  ["R&amp;D, a=1&copy=2 &notit;", "<p>R&amp;D, a=1&amp;copy=2 &amp;notit;</p>"],
  [
    '<img src="https://a.example/a.png" alt="A cat">',
    '<p><a href="https://a.example/a.png" NF>A cat</a></p>',
  ],
  ['<a href="xmpp:bo@a.example">me</a>', '<p><a href="xmpp:bo@a.example" NF>me</a></p>'],
  ["<ruby>東<rt>とう</rt></ruby>", "<p><ruby>東<rt>とう</rt></ruby></p>"],
  ["Thanks.\n\nתודה רבה", '<p dir="ltr">Thanks.</p><p dir="rtl">תודה רבה</p>'],
])("%j is shown safely and as meant", (typed, html) => expect(format(typed)).toBe(html));

test("HTML can be escaped, and autoformat turned off", () => {
  expect(format("<b>a</b> &amp;\nb", { isHtml: false })).toBe("<p>&lt;b&gt;a&lt;/b&gt; &amp;amp;<br />b</p>");
  expect(format("<b>a</b>\nhttp://a.example/", { autoformat: false })).toBe("<b>a</b>\nhttp://a.example/");
});

test.each([
  ["見て https://a.example/foo。次の文です。", ["https://a.example/foo"]],
  ["見てhttps://a.example/a、https://b.example/b（と）", ["https://a.example/a", "https://b.example/b"]],
  [
    "«https://a.example/x» https://a.example/y، https://a.example/z!",
    ["x", "y", "z"].map((end) => `https://a.example/${end}`),
  ],
  ["(https://a.example/wiki/東京_(都))", ["https://a.example/wiki/東京_(都)"]],
])("a link in %j ends where its address does", (typed, links) => {
  const html = format(typed);
  expect(Array.from(html.matchAll(/href="(.*?)"/g), ([, link]) => link)).toEqual(links);
  expect(plainText(html)).toBe(typed);
});

test("every word that is typed into a comment reaches the reader, in its order", () => {
  const names =
    "p b i a div table script style textarea title svg math iframe pre code li ul br img select".split(" ");
  const tag = fc.tuple(
    fc.constantFrom("<", "</"),
    fc.constantFrom(...names),
    fc.constantFrom(">", " ", "/>"),
  );
  const marks = [
    "<",
    ">",
    "<!--",
    "-->",
    "<![CDATA[",
    "<?",
    "&",
    "&amp",
    ";",
    "=",
    '"',
    "'",
    " ",
    "\n",
    "\n\n",
  ];
  const others = [
    "WORD",
    " WORD ",
    "<WORD>",
    "&WORD;",
    "https://a.example/WORD",
    '<a href="/a">',
    "<b hidden>",
    "。",
  ];
  const piece = fc.oneof(
    tag.map((parts) => parts.join("")),
    fc.constantFrom(...marks),
    fc.constantFrom(...others),
  );
  const settings = fc.record({ isHtml: fc.boolean(), autoformat: fc.boolean() });
  const wordsIn = (text) => text.match(/w\d+w/g) ?? [];
  const holds = fc.property(fc.array(piece, { maxLength: 30, size: "max" }), settings, (pieces, options) => {
    const typed = pieces.map((each, index) => each.replace("WORD", `w${index}w`)).join("");
    expect(wordsIn(plainText(format(typed, options)))).toEqual(wordsIn(typed));
  });
  fc.assert(holds, { seed: 23, numRuns: 1500 });
});
