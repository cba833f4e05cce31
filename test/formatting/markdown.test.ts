import { expect, test } from "vitest";
import { findDropped } from "../../src/formatting/find-dropped.js";
import { toHtml } from "../../src/formatting/to-html.js";
import { plainText } from "../../src/platform/html/plain-text.js";

const tex = String.raw;
const context = { locale: "en", acronyms: "", bookmarks: [], calloutTitles: { note: "Hinweis" } };
const source = (text, fields) => ({ format: "markdown", plugins: [], summary: "", text, ...fields });
const html = async (text, fields, locale = "en") =>
  (await toHtml(source(text, fields), { ...context, locale })).textHtml;
const formulasIn = (html) =>
  Array.from(html.matchAll(/<math alttext="(.*?)"( display)?/gs), ([, tex, isBlock]) =>
    isBlock ? [tex] : tex,
  );

test.for([
  [tex`$$\mathbb{Z}_{+} \to \mathbb{Z}_{+}$$`, [[tex`\mathbb{Z}_{+} \to \mathbb{Z}_{+}`]]],
  [tex`The $n$th of $a*b*c$, \(x_1\) and $$y$$; $2x$は`, ["n", "a*b*c", "x_1", ["y"], "2x"]],
  [
    "So\n$$\na\n- b\n=\nc\n$$\nthen\n\n> \\[\n> d\n> \\]\n\n```math\ne\n```\n\n$`f`$",
    [["a\n- b\n=\nc"], ["d"], ["e"], "f"],
  ],
  ["| a | b |\n|-|-|\n| $|x|$ | $P(a|b)$ |", ["|x|", "P(a|b)"]],
  ["It was $5, and then $x$", ["x"]],
])("the formulas of %j become MathML", async ([typed, formulas]) => {
  expect(formulasIn(await html(typed))).toEqual(formulas);
  expect(await findDropped(source(typed))).toEqual([]);
});

test.for([
  "$5 and $6",
  "$5-$6, US$7 or A$8, 5$ and 6$",
  "$5 or else 6$",
  "价格$5，折扣后4$。",
  "\\(see this\\)",
  "$HOME/$USER, $a/$b and $A$B",
  "Prices: $$ to $$$",
  "`$a$` and \\$b$ and $5 for `$c`",
  "\\[1\\]",
  "![From $a$ on](a.png)",
  "    $$a$$",
  "> [!QUESTION]\n> [x] and\n\n- \\[x] no\n- [x](/a) link",
])("%j reads as it always did", async (typed) =>
  expect(await html(typed)).toBe(await html(typed, { classicMarkdown: true })),
);

test("what Temml writes passes the sanitiser whole, with its numbers and references", async () => {
  const typed = tex`$\gdef\R{\mathbb R}$ By $\eqref{b}$ in $\R$:
$$\begin{align} a &= \cancel{x} \boxed{y} \\ \vec v &= \begin{matrix}\cancelto{0}{z}\end{matrix} \label{b} \end{align}$$
$$\left(\begin{array}{c|c} \hat a & \color{red} b \\ \hline \sqrt[3]{c} & \overbrace{d}^e \end{array}\right) \tag{x}$$
$$\sum_{i=0}^n \binom{n}{i} \text{ if } \mathcal{A} \xrightarrow{f} \underline{B} \sideset{_a}{_b}\prod \Large q$$`;
  expect(await findDropped(source(typed))).toEqual([]);
  expect(plainText(await html(typed))).toMatch(/^By \(2\) in ℝ: a .*\(1\);.*\(2\).*\(x\)/);
});

test("TeX that cannot be read shows as typed, and its writer is told", async () => {
  const typed = tex`$\nosuch{<b>}$ $\href{javascript:a}{b}$`;
  expect(plainText(await html(typed))).toBe(typed);
  expect(await findDropped(source(typed))).toEqual(typed.split(" "));
});

test.for([
  ["## <ruby>東<rt>とう</rt></ruby>京", '<h2 id="東京"><ruby>東<rt>とう</rt></ruby>京</h2>'],
  ["[Go](#soil)\n## Soil", '<p><a href="#soil">Go</a></p>\n<h2 id="soil">Soil</h2>'],
  ["## Water {#own}", '<h2 id="own">Water</h2>'],
  ["# A\n# A\n# B {#a-1}", '<h1 id="a">A</h1>\n<h1 id="a-2">A</h1>\n<h1 id="a-1">B</h1>'],
  ["## What’s *new* in `東京`?", '<h2 id="whats-new-in-東京">What’s <em>new</em> in <code>東京</code>?</h2>'],
  [
    "## Comments\n[a](#comments)",
    '<h2 id="entry-comments">Comments</h2>\n<p><a href="#entry-comments">a</a></p>',
  ],
  [
    "- [x] done\n- [ ] *open*",
    '<ul>\n<li class="task"><label><input type="checkbox" checked disabled /> done</label></li>\n' +
      '<li class="task"><label><input type="checkbox" disabled /> <em>open</em></label></li>\n</ul>',
  ],
  ["**注意：**水をやる。", "<p><strong>注意：</strong>水をやる。</p>"],
  ["这是*“重点”*吗 **(가)**나", "<p>这是<em>“重点”</em>吗 <strong>(가)</strong>나</p>"],
  [
    "> [!NOTE]\n> Water.",
    '<blockquote class="callout callout-note">\n<p class="callout-title"><strong>Hinweis</strong></p>\n<p>Water.</p>\n</blockquote>',
  ],
  [
    "> [!warning] Frost\n>\n> Cover.",
    '<blockquote class="callout callout-warning">\n<p class="callout-title"><strong>Frost</strong></p>\n<p>Cover.</p>\n</blockquote>',
  ],
  ["<svg>\n\n    <text>*a*</text>\n</svg>", "<p><svg>\n\n    <text>*a*</text>\n</svg></p>"],
  [
    "見てhttps://a.example/foo。次",
    '<p>見て<a href="https://a.example/foo">https://a.example/foo</a>。次</p>',
  ],
])("Markdown reads %j", async ([typed, expected]) => expect(await html(typed)).toBe(expected));

test("a heading's id follows the letter case of the weblog's language", async () => {
  expect(await html("# İstanbul Irmak", {}, "tr")).toContain('id="istanbul-ırmak"');
  expect(await html("# İstanbul Irmak")).toContain('id="istanbul-irmak"');
});

test("paragraphs, line breaks and plugins stay out of drawings and formulas", async () => {
  const inside = "<svg>\n<text>:-)</text>\n<g></g></svg> <math>\n<mi>a</mi>\n</math>";
  for (const plugins of [["emoticons"], ["emoticons", "lineBreaks"]]) {
    const result = await html(inside.replaceAll("\n", "\n\n"), { format: "html", plugins });
    expect(result.replaceAll("\n\n", "\n")).toBe(`<p>${inside}</p>`);
  }
});

test("a table's row with too many cells loses none of its words", async () => {
  const cells = async (row) => (await html(`> a | b\n> -|-\n> ${row}`)).match(/(?<=<td>).*(?=<\/td>)/g);
  expect(await cells("| one | $5 | $6 | four |")).toEqual(["one", "$5 | $6 | four"]);
  expect(await cells("`a|b` | c \\| d")).toEqual(["<code>a|b</code>", "c | d"]);
  expect(await cells("| | two | |")).toEqual(["", "two"]);
});

test("what is struck out does not read as if it held", async () =>
  expect(plainText(await html("~~$10~~ $8"))).toBe("~~$10~~ $8"));
