import fc from "fast-check";
import iconv from "iconv-lite";
import { DateTime } from "luxon";
import { expect, test } from "vitest";
import { readOpml } from "../../src/blogroll/opml/read-opml.js";
import { writeOpml } from "../../src/blogroll/opml/write-opml.js";
import { findingsIn } from "../../src/comments/mentions/findings.js";
import { readForm } from "../../src/comments/mentions/form-bytes.js";
import { anchorFrom, tidyAnchor } from "../../src/entries/anchors.js";
import { readPubTime, toLocalInput } from "../../src/entries/pub-time.js";
import { Refusal } from "../../src/platform/errors.js";
import { readDate } from "../../src/platform/syndication/read/read-date.js";
import { readFeed } from "../../src/platform/syndication/read/read-feed.js";
import { decodeText } from "../../src/platform/xml/decode.js";
import { readIsoDate } from "../../src/platform/xmlrpc/read-message.js";
import { tidyReferrer } from "../../src/referrers/referrer-url.js";
import { compileExpression } from "../../src/spam/expressions.js";
import { TemplateError } from "../../src/templating/template-error.js";
import { cleanName } from "../../src/uploads/file-names.js";
import { render } from "../templating/render.js";
import { soup } from "./soup.js";

const always = (...given) => fc.assert(fc.property(...given), { seed: 10, numRuns: 300 });

/** Any other error would be a 500. */
function unlessRefused(read, kind = Refusal) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof kind)) throw error;
  }
}

const words = soup(`a Z é Ж 水 🌷 & < > " ' &amp; % + =`, 8).map(
  (text) => `a${text.replace(/[\p{C}\s]/gu, "")}`,
);
const moment = fc.integer({ min: 1e9, max: 2e9 }).map((seconds) => new Date(seconds * 1000));
const zone = fc.constantFrom("UTC", "America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe");
const dateLike = soup(
  "2030 0000 99999 -02 -31 02 31 T 25 :61 :00 .5 Z +99:99 -0500 Feb Mon, PM EST / W53",
  9,
);

test("text in any Unicode encoding is decoded to itself, and any bytes to some text", () => {
  always(words, fc.constantFrom("utf-8", "utf-16le", "utf-16be"), fc.boolean(), (text, encoding, addBOM) => {
    const xml = `<?xml version="1.0"?><a>${text}</a>`;
    expect(decodeText(iconv.encode(xml, encoding, { addBOM }))).toBe(xml);
  });
  const label = fc.constantFrom(
    "",
    "utf-7",
    "base64",
    "hex",
    "utf-32",
    "iso-2022-jp",
    "constructor",
    "__proto__",
    "no",
  );
  always(fc.uint8Array(), label, (bytes, charset) => {
    expect(decodeText(Buffer.from(bytes), `text/xml; charset=${charset}`)).toBeTypeOf("string");
    expect(readForm(Buffer.from(bytes), `text/plain; charset=${charset}`)).toBeTypeOf("object");
  });
});

test("a trackback's form reads back as it was sent", () => {
  always(words, words, (title, excerpt) => {
    const body = Buffer.from(String(new URLSearchParams({ title, excerpt })));
    expect(readForm(body, "application/x-www-form-urlencoded; charset=utf-8")).toEqual({ title, excerpt });
  });
});

test("OPML reads back as it was written, and a damaged file is read or refused", async () => {
  const { outlines } = fc.letrec((tie) => ({
    outlines: fc.array(
      fc.record({
        text: words,
        description: words,
        children: fc.oneof({ maxDepth: 2 }, fc.constant([]), tie("outlines")),
      }),
      { minLength: 1, maxLength: 3 },
    ),
  }));
  await fc.assert(
    fc.asyncProperty(
      outlines,
      fc.nat(),
      soup(`< > " ' & &# <outline </outline> <!-- <![CDATA[ </body>`, 4),
      async (tree, place, damage) => {
        const opml = writeOpml("Links", tree);
        expect(await readOpml(Buffer.from(opml))).toMatchObject(tree);
        const at = place % opml.length;
        await readOpml(Buffer.from(opml.slice(0, at) + damage + opml.slice(at + 3))).catch((error) =>
          expect(error).toBeInstanceOf(Refusal),
        );
      },
    ),
    { seed: 10, numRuns: 300 },
  );
});

test("a date in a feed or a call reads back as its moment, and no other text becomes an invalid date", () => {
  always(moment, zone, (date, zone) => {
    const local = DateTime.fromJSDate(date, { zone });
    for (const written of [local.toISO(), local.toRFC2822(), local.toHTTP()])
      expect(readDate(written)).toEqual(date);
    for (const written of [local.toISO(), local.toISO({ format: "basic" })])
      expect(readIsoDate(written)).toEqual(date);
  });
  always(dateLike, (text) => {
    for (const read of [readDate, readIsoDate]) expect(read(text)?.getTime()).not.toBeNaN();
  });
});

test("a Pub Time reads back as it was shown, and other text is a storable moment or refused", () => {
  always(moment, zone, (date, zone) => {
    const publishedAt = toLocalInput(date, zone);
    expect(toLocalInput(readPubTime({ publishedAt }, zone, null), zone)).toBe(publishedAt);
  });
  always(fc.constantFrom("", "2030-02-28"), dateLike, zone, (day, rest, zone) => {
    const read = unlessRefused(() => readPubTime({ publishedAt: day + rest }, zone, null));
    if (read) expect(read.toISOString()).toMatch(/^\d{4}-/);
  });
});

test("a JSON Feed with values of any type in any field is read or refused", () => {
  const anyOf = (names, more = {}) =>
    fc.record(
      {
        ...Object.fromEntries(names.split(" ").map((name) => [name, fc.jsonValue({ maxDepth: 2 })])),
        ...more,
      },
      { requiredKeys: Object.keys(more) },
    );
  const item = anyOf(
    "id url title content_html content_text summary date_published author authors tags attachments",
  );
  const feed = anyOf("title home_page_url authors icon", {
    version: fc.constant("https://jsonfeed.org/version/1.1"),
    items: fc.array(fc.oneof(item, fc.jsonValue({ maxDepth: 1 })), { maxLength: 3 }),
  });
  always(feed, (given) => {
    const read = unlessRefused(() => readFeed(Buffer.from(JSON.stringify(given))));
    for (const { title } of read?.items ?? []) expect(title).toBeTypeOf("string");
  });
});

test("another site's page cites an entry only if it names the entry's address", () => {
  const permalink = "https://example.org/page/ada/entry/tulips";
  const page = soup(
    `<a\thref="${permalink}"> <a\thref="http://["> <a\thref="/%"> </a> <p> </p> <title> <base\thref="//"> <link\trel="webmention"\thref=":"> <div\tclass="h-entry"> <rdf:Description\tdc:identifier="%"> <!-- word`,
  );
  always(page, fc.constantFrom("text/html", "text/plain", "application/rss+xml"), (text, type) => {
    const found = unlessRefused(() =>
      findingsIn({ bytes: Buffer.from(text), type, url: "https://example.net/", permalink }),
    );
    if (found?.citation) expect(text).toContain(permalink);
  });
});

test("any template renders or is refused with a reason, and any blacklist expression compiles or is", () => {
  const expression = soup(
    `a 1 "b" ( ) [ ] { } , : . | + - * ** // ~ == if else in is not and range upper join r/a/ =`,
    7,
  );
  const statement = fc.tuple(
    fc.constantFrom(
      "if",
      "for a in",
      "for",
      "set a =",
      "set",
      "macro",
      "call",
      "filter",
      "include",
      "import",
      "from",
      "block",
      "extends",
      "switch",
      "raw",
    ),
    expression,
    fc.boolean(),
  );
  const piece = fc.oneof(
    expression.map((text) => `{{ ${text} }}`),
    statement.map(
      ([name, text, isEnded]) => `{% ${name} ${text} %}${isEnded ? `x{% end${name.split(" ")[0]} %}` : ""}`,
    ),
  );
  const rendersOrExplains = (source) => void unlessRefused(() => render(source, { a: [1] }), TemplateError);
  fc.assert(fc.property(piece, rendersOrExplains), { seed: 10, numRuns: 3000 });
  always(soup(String.raw`( ) [ ] [^ \ \Q \E \p{L} \1 (? (?i) * + {2,1} {999} | a É`, 8), (line) => {
    const compiled = compileExpression(`(${line})`);
    expect(typeof compiled === "string" ? compiled : compiled.pattern()).not.toBe("");
  });
});

test("file names, anchors and referrers come out fit for an address, and tidying twice changes nothing", () => {
  always(soup("a é e\u0301 \u0301 水 . .. / \\ \0 \u202e \u200b .png % ? # - _"), (text) => {
    const name = unlessRefused(() => cleanName(text));
    if (name) expect([cleanName(name), /^\.|[/\\\0]/.test(name)]).toEqual([name, false]);
    for (const anchor of [anchorFrom(text), tidyAnchor(text)]) {
      expect(anchor).toMatch(/^[\p{L}\p{M}\p{N}_-]*$/u);
      expect(tidyAnchor(anchor)).toBe(anchor);
    }
  });
  always(soup("example.org / ? & # @ : % \0 é utm_source=1 token=2 a=b"), (rest) => {
    const tidy = tidyReferrer(`https://${rest}`);
    if (tidy)
      expect([
        tidyReferrer(tidy),
        /[?&]token=2|[#\0]/.test(tidy.replace(/^[^?#\0]*/, "").replace(/(?<!^)\?/g, "")),
      ]).toEqual([tidy, false]);
  });
});
