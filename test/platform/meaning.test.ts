import { expect, test } from "vitest";
import { withDirections } from "../../src/platform/html/direction.js";
import { plainText } from "../../src/platform/html/plain-text.js";
import { sanitize } from "../../src/platform/html/sanitize.js";

/** What readers get, without what every frame, stranger's link and drawing's id has, and what the writer is told. */
function cleaned(html, policy = "entry") {
  const told = new Set();
  const safe = sanitize(html, policy, told).replace(/ (sandbox|rel)="[^"]*"|svg[\da-f]{6}-/g, "");
  return [safe, ...told];
}

const POWER = "<math><msup><mn>10</mn><mn>3</mn></msup></math>";
const CHART =
  '<svg viewBox="0 0 90 40"><title>Chart</title><text x="5" y="20">10</text><text x="45" y="20">20</text></svg>';

test.for([
  POWER,
  CHART,
  '<math display="block"><mfrac linethickness="0"><mi mathvariant="normal">a</mi><mi>b</mi></mfrac></math>',
  "<ruby><rb>東</rb><rp>(</rp><rt>とう</rt><rp>)</rp></ruby>",
  '<details name="faq" open><summary>Why</summary><p hidden="">Secret</p></details>',
  '<a href="gemini://a.example/b">a</a> <a href="xmpp:bo@a.example">b</a> <a href="geo:51.5,0.1">c</a>',
  '<s>1</s><span style="text-decoration:line-through">9</span><span style="vertical-align:super">3</span>',
  '<span style="display:none">Answer</span><progress value="1" max="2">half</progress>',
])("an entry and the Planet keep %s", (html) => {
  expect(cleaned(html)).toEqual([html]);
  expect(cleaned(html, "outside")).toEqual([html]);
});

test("a root that only some browsers draw becomes one that all do", () =>
  expect(cleaned('<math><menclose notation="radical"><mn>4</mn></menclose></math>')).toEqual([
    "<math><msqrt><mn>4</mn></msqrt></math>",
  ]));

const FILLS = "display:block;width:100%;height:auto;aspect-ratio";

test.for([
  [
    '<iframe src="//video.example/embed/a"></iframe>',
    '<iframe src="https://video.example/embed/a"></iframe>',
  ],
  [
    '<iframe src="http://player.vimeo.com/video/1" /> On',
    '<iframe src="https://player.vimeo.com/video/1"></iframe> On',
  ],
  [
    '<iframe data-tally-src="https://form.example/a"></iframe>',
    '<iframe src="https://form.example/a"></iframe>',
  ],
  [
    `<div style="padding:56.25% 0 0 0;position:relative"><iframe src="https://v.example/" frameborder="0"
      style="position:absolute;top:0;left:0;width:100%;height:100%" webkitallowfullscreen></iframe></div>`,
    `<div><iframe src="https://v.example/" style="${FILLS}:100/56.25"></iframe></div>`,
  ],
  [
    `<div style="height:0;padding-bottom:calc(75% + 41px)"><div style="height:100%;position:absolute">` +
      '<iframe src="https://v.example/" width="100%" height="100%"></iframe></div></div>',
    `<div><div><iframe src="https://v.example/" style="${FILLS}:100/75"></iframe></div></div>`,
  ],
  [
    '<div class="video"><iframe src="https://v.example/" style="position:absolute;height:100%"></iframe></div>',
    `<div class="video"><iframe src="https://v.example/" style="${FILLS}:16/9"></iframe></div>`,
  ],
  [
    '<object><param name="movie" value="http://www.youtube.com/v/abcdefghijk&hl=en"><embed src="x"></object>',
    '<iframe title="YouTube" width="640" height="360" allowfullscreen src="https://www.youtube-nocookie.com/embed/abcdefghijk"></iframe>',
  ],
  [
    '<video autoplay loop muted playsinline src="a.mp4"></video>',
    '<video autoplay loop muted playsinline src="a.mp4" controls></video>',
  ],
  [
    '<img src="data:image/gif;base64,R0lG" data-src="/a.jpg" data-srcset="/b.jpg 2x"><noscript><img src="/a.jpg"></noscript>',
    '<img src="/a.jpg" srcset="/b.jpg 2x" />',
  ],
  [
    '<video autoplay loop muted playsinline><source src="a.mp4"></video>',
    '<video autoplay loop muted playsinline controls><source src="a.mp4"></source></video>',
  ],
  ['<img src="/blank.gif" data-lazy-src="/a.jpg">', '<img src="/a.jpg" />'],
  ['<img src="/grey-cat.png" data-src="https://old.example/a.png">', '<img src="/grey-cat.png" />'],
  [
    "<m:math><m:mfenced><m:mi>a</m:mi><m:mi>b</m:mi></m:mfenced></m:math>",
    "<math><mrow><mo>(</mo><mi>a</mi><mo>,</mo><mi>b</mi><mo>)</mo></mrow></math>",
  ],
  [
    `<span><span style="display:none">${POWER}</span><span aria-hidden="true">103</span></span>`,
    `<span><span>${POWER}</span></span>`,
  ],
  [
    '<svg width="9" height="9"><linearGradient id="a"/><path style="fill:url(#a)" d="M0 0"/><use xlink:href="#a"/></svg>',
    '<svg width="9" height="9" viewBox="0 0 9 9"><linearGradient id="a"></linearGradient><path d="M0 0" fill="url(#a)"></path><use href="#a"></use></svg>',
  ],
  ['<svg viewBox="0 0 24 24"></svg>', '<svg viewBox="0 0 24 24" width="1em" height="1em"></svg>'],
  [
    '<h2 id="comments">A</h2><a href="#comments">b</a>',
    '<h2 id="entry-comments">A</h2><a href="#entry-comments">b</a>',
  ],
  ['<input type="checkbox" name="a" checked>', '<input type="checkbox" checked disabled />'],
  ["<nav>a</nav><main>b</main><xmp><i></xmp>", "<div>a</div><div>b</div><pre>&lt;i&gt;</pre>"],
  ["<p>if a<b then c</p><p>d <!-- e", "<p>if a&lt;b then c</p><p>d &lt;!-- e</p>"],
])("an entry means the same, and nobody is troubled, for %s", ([html, safe]) =>
  expect(cleaned(html)).toEqual([safe]),
);

test.for([
  [
    '<iframe src="http://a.example/map" title="Map"></iframe>',
    '<a href="http://a.example/map">Map</a>',
    "<iframe>",
  ],
  ['<iframe srcdoc="<b>a</b>">b</iframe><iframe src="javascript:a()"></iframe>', "", "<iframe>"],
  [
    '<iframe src="https://a.example/" allow="fullscreen *; camera; encrypted-media; geolocation"></iframe>',
    '<iframe src="https://a.example/" allow="fullscreen; encrypted-media"></iframe>',
    'allow="camera"',
    'allow="geolocation"',
  ],
  [
    '<object data="/a.pdf"><img src="/a.png"></object>',
    '<a href="/a.pdf">/a.pdf</a><img src="/a.png" />',
    "<object>",
  ],
  ['<audio autoplay src="a.mp3"></audio>', '<audio src="a.mp3" controls></audio>', "autoplay"],
  [
    '<math alttext="1+2"><apply><plus/><cn>1</cn><cn>2</cn></apply></math>',
    "<code>1+2</code>",
    "<math><apply>",
  ],
  [
    '<svg><use href="https://a.example/a.svg#b" fill="url(//a.example)"/></svg>',
    "<svg><use></use></svg>",
    "<use href>",
    "<use fill>",
  ],
  ["<button>Yes</button><button>No</button><select><option>a</select>", " Yes  No ", "<button>", "<select>"],
  [
    "List<String>, the <script> tag, <bo@a.example>",
    "List&lt;String&gt;, the &lt;script&gt; tag, &lt;bo@a.example&gt;",
    "<String>",
    "<script>",
    "<bo@a.example>",
  ],
  ["n<p only.\n\n> quoted", "n&lt;p only.\n\n&gt; quoted", "<p only.\n\n>"],
])("the writer is told what becomes of %s", ([html, ...result]) => expect(cleaned(html)).toEqual(result));

test("a drawing with a style sheet becomes a picture of itself, without its script", () => {
  const [html, ...told] = cleaned(
    '<svg viewBox="0 0 9 9"><title>Map</title><style>a>b{fill:red}</style><feBlend in2="a"/><script>x</script></svg>',
  );
  const [, data] = /^<img src="data:image\/svg\+xml;base64,(.*?)" alt="Map"/.exec(html);
  expect(atob(data)).toBe(
    '<svg viewBox="0 0 9 9" xmlns="http://www.w3.org/2000/svg"><title>Map</title><style>a&gt;b{fill:red}</style><feBlend in2="a"></feBlend></svg>',
  );
  expect(told).toEqual(["<script>", "<svg><style>"]);
});

test("a line such as a weblog's description gets a formula as text, and no drawing", () =>
  expect(cleaned(`${POWER} seeds${CHART}`, "inline")).toEqual(["10³ seeds", "<svg>"]));

test("a stranger's frame is a link, their video waits, and their counter goes", () => {
  const [html] = cleaned(
    '<iframe src="//www.youtube.com/embed/abcdefghijk" title="Talk"></iframe><video autoplay muted></video>' +
      '<iframe src="https://count.example/" height="0"></iframe>',
    "outside",
  );
  expect(html).toBe(
    '<a href="https://www.youtube.com/watch?v=abcdefghijk">Talk</a><video muted controls></video>',
  );
});

test.for([
  ["<ruby>東<rp>(</rp><rt>とう</rt><rp>)</rp></ruby><ruby>京<rt>きょう</ruby>へ", "東京へ"],
  [`About ${POWER} or 10<sup>-3</sup>, the 1<sup>st</sup> H<sub>2</sub>O`, "About 10³ or 10⁻³, the 1st H2O"],
  [
    "<math><semantics><mrow>\n<mfrac><mn>1</mn><mrow><mi>x</mi><mo>+</mo><mn>2</mn></mrow></mfrac>\n<msqrt><mn>2</mn></msqrt></mrow><annotation>tex</annotation></semantics></math>",
    "(1/(x+2))√2",
  ],
  [
    "2<sup>0.5</sup> 10<sup>–3</sup> ۱۰<sup>۳</sup> x<sup>a+b</sup> 101<sub>2</sub> 1<sup>er</sup>",
    "2^0.5 10⁻³ ۱۰^۳ x^(a+b) 101_2 1er",
  ],
  ['<math><mo>(</mo><mfrac linethickness="0px"><mn>5</mn><mn>2</mn></mfrac><mo>)</mo></math>', "(5 2)"],
  ['<math><mn>1</mn><mspace width="1em"></mspace><msqrt><mn>2</mn></msqrt><mn>3</mn></math>', "1 √2 3"],
  ["<math><mmultiscripts><mi>C</mi><mprescripts/><mn>6</mn><mn>14</mn></mmultiscripts></math>", "_6¹⁴C"],
  [`A${CHART}<p hidden>b<br>c</p><i style="display: none">d</i>e<wbr>f`, "A ef"],
])("as plain text, %s reads as it is meant", ([html, text]) => expect(plainText(html)).toBe(text));

test.for([
  ["<p>Only English.</p>", "<p>Only English.</p>"],
  ["<h2>שלום עולם</h2><p>Hello.</p>", '<h2 dir="rtl">שלום עולם</h2><p dir="ltr">Hello.</p>'],
  [
    "<p>eBPF چیست؟</p><p>The word שלום means peace</p>",
    '<p dir="rtl">eBPF چیست؟</p><p>The word שלום means peace</p>',
  ],
  ["<ul><li>אחת שתיים</li><li>Docker</li></ul>", '<ul dir="rtl"><li>אחת שתיים</li><li>Docker</li></ul>'],
  [
    '<blockquote><p class="callout-title">Tip</p><p>אחת שתיים</p></blockquote>',
    '<blockquote dir="rtl"><p class="callout-title">Tip</p><p>אחת שתיים</p></blockquote>',
  ],
  ["<p><code>npm run build now</code> הרץ</p>", '<p dir="rtl"><code>npm run build now</code> הרץ</p>'],
  ['<div dir="ltr"><p>שלום</p></div>', '<div dir="ltr"><p>שלום</p></div>'],
  ["שלום<br />עולם", '<div dir="rtl">שלום<br />עולם</div>'],
])("each block of %s takes its own direction", ([html, directed]) =>
  expect(withDirections(html)).toBe(directed),
);

test("English on a page that runs from right to left is marked too", () =>
  expect(withDirections("<p>Hello.</p>", true)).toBe('<p dir="ltr">Hello.</p>'));
