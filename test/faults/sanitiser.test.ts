import fc from "fast-check";
import { DomUtils, parseDocument } from "htmlparser2";
import { expect, test } from "vitest";
import { formatComment } from "../../src/comments/format-comment.js";
import { absoluteLinks } from "../../src/platform/html/links.js";
import { escapeHtml } from "../../src/platform/html/escape.js";
import { excerpt, plainText } from "../../src/platform/html/plain-text.js";
import { policies, withFormulasAndDrawings } from "../../src/platform/html/policies.js";
import { sanitize } from "../../src/platform/html/sanitize.js";

const BASE = "https://example.org/page/ada/";
const RUNS = { seed: 10, numRuns: 400 };
const among = (words) => fc.constantFrom(...words.split(" "));

const tag = among(
  "a p b div img iframe video source table td pre q script style svg math textarea noscript xmp form base A use title foreignObject mi mtext object embed input",
);
const attribute = fc
  .tuple(
    among(
      "href src srcset poster cite style title onclick srcdoc sandbox class HREF xlink:href data data-src fill",
    ),
    among(
      `javascript:go() JaVa&#9;Script:go() &#106;avascript:go() data:text/html,x ${BASE} //example.org ../a.png position:fixed color:red background:url(a) "> <b> &quot;`,
    ),
    fc.constantFrom('"', "'", ""),
  )
  .map(([name, value, quote]) => ` ${name}=${quote}${value}${quote}`);
const markup = fc
  .array(
    fc.oneof(
      {
        weight: 3,
        arbitrary: fc
          .tuple(tag, fc.array(attribute, { maxLength: 3 }), among("> > /> "))
          .map((bits) => `<${bits.flat().join("")}`),
      },
      tag.map((name) => `</${name}>`),
      among(`<!-- --> <![CDATA[ ]]> < > & &lt; " ' \n \n\n word ${BASE}?a="b"`),
      fc.string({ maxLength: 4 }),
    ),
    { maxLength: 25, size: "max" },
  )
  .map((pieces) => pieces.join(""));

function expectHarmless(html, policy) {
  const { children } = parseDocument(`<main>${html}</main><hr>`);
  expect(
    children.map(({ name }) => name),
    "it stays inside its place on the page",
  ).toEqual(["main", "hr"]);
  for (const { name, attribs } of DomUtils.findAll(() => true, children[0].children)) {
    const isArticle = policy === "entry" || policy === "outside";
    expect((isArticle ? withFormulasAndDrawings(policy) : policies[policy]).allowedTags).toContain(name);
    expect(Object.keys(attribs).join(" ")).not.toMatch(/\bon|srcdoc/);
    expect(attribs.style ?? "").not.toMatch(/position|url\(/);
    for (const link of [attribs.href, attribs.src, attribs.srcset, attribs.poster, attribs.cite])
      expect(URL.parse(link ?? "", BASE)?.protocol).not.toBe("javascript:");
    if (name === "iframe")
      expect([attribs.src.slice(0, 8), "sandbox" in attribs]).toEqual(["https://", true]);
  }
}

test.for(Object.keys(policies))(
  "whatever passes the %s policy is harmless, with absolute links too",
  (policy) => {
    const holds = (html) => {
      expectHarmless(sanitize(html, policy), policy);
      expectHarmless(absoluteLinks(sanitize(html, policy), BASE), policy);
    };
    fc.assert(fc.property(markup, holds), RUNS);
  },
);

test("any comment is harmless once formatted", () => {
  const parts = { settings: { get: () => true } };
  const holds = (typed, isHtml) => expectHarmless(formatComment(parts, typed, isHtml), "comment");
  fc.assert(fc.property(markup, fc.boolean(), holds), RUNS);
});

test("escaped text passes the sanitiser and reads back as it was, and an excerpt keeps to its length", () => {
  const holds = (text, length) => {
    const html = sanitize(escapeHtml(text), "entry");
    expect(plainText(html)).toBe(text.replace(/\s+/g, " ").trim());
    expect(excerpt(html, length).length).toBeLessThanOrEqual(length);
    expect(excerpt(html, length).isWellFormed()).toBe(true);
  };
  fc.assert(
    fc.property(fc.oneof(markup, fc.string({ unit: "grapheme" })), fc.integer({ min: 2, max: 40 }), holds),
    RUNS,
  );
});
