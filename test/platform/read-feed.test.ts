import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../src/platform/errors.js";
import { readDate } from "../../src/platform/syndication/read/read-date.js";
import { readFeed } from "../../src/platform/syndication/read/read-feed.js";
import { needShared } from "../support/needs.js";

const URL_OF_FEED = "https://example.org/blog/feed.xml";
const read = (text, source = {}) => readFeed(Buffer.from(text), { url: URL_OF_FEED, ...source });
const rss = (items) => `<rss version="2.0"><channel><title>T</title>${items}</channel></rss>`;
const itemOf = (inside) => read(rss(`<item>${inside}</item>`)).items[0];

function refusal(text, source) {
  try {
    read(text, source);
  } catch (error) {
    if (error instanceof Refusal) return error.reason;
    throw error;
  }
}

// Where the corpus records feedparser's reading and ours is meant to differ. docs/planet.md gives the reasons.
const differences = {
  "rss091-windows1251-truncated.xml": { entries: 3 },
  "rss20-illegally-nested.xml": { entries: 10 },
  "rss20-undeclared-latin1.xml": { entries: 9 },
  "rss10-craigslist.xml": {
    itemTitle: "Bright, Spacious Beautiful Victorian (oakland north / temescal) $4300 3bd 1930ft2",
  },
  "atom10-html-titles.xml": {
    itemTitle:
      "Report offers Prediction of Automotive Slack Market by Top key players like Haldex, Meritor, Bendix ...",
  },
  "json-elastic-1.1.json": { title: "Blog – InfluxData" },
  "rss-no-version-windows1252.xml": { date: "2018-09-24T22:42:40Z" },
  "rss20-gb2312-slash-dates.xml": { date: "2020-01-10T14:33:00Z" },
  "rss20-gb2312-joined-zone.xml": { date: "2005-12-27T04:08:54Z" },
  "rss20-us-date.xml": { date: "2023-12-16T14:02:33Z" },
  "atom10-missing-fields.xml": { link: undefined },
};

test("the public corpus of feeds reads as recorded", ({ skip }) => {
  const corpus = needShared("corpus", skip);
  const recorded = Object.entries(JSON.parse(readFileSync(join(corpus, "expected.json"), "utf8")));
  const feeds = recorded.filter(([path]) => path.startsWith("feeds/"));
  expect(feeds.length).toBeGreaterThan(50);
  const line = (text) => (text ?? "").replace(/\s+/g, " ").trim();
  for (const [path, { title, entries, first, contentType }] of feeds) {
    const bytes = readFileSync(join(corpus, path));
    if (path.endsWith("json-truncated.json")) {
      expect(refusal(bytes).key).toBe("feedReader.jsonCutShort");
      continue;
    }
    const feed = read(bytes, { contentType, salvage: true });
    const [item] = feed.items;
    const date = item?.publishedAt ?? item?.updatedAt;
    expect
      .soft(
        {
          title: feed.title,
          entries: feed.items.length,
          itemTitle: item?.title ?? "",
          link: item?.url,
          date: date?.toISOString().replace(".000", ""),
        },
        path,
      )
      .toEqual({
        title: line(title),
        entries,
        itemTitle: line(first?.title),
        link: first?.link
          ? new URL(first.link, feed.format === "rss" ? feed.homeUrl : URL_OF_FEED).href
          : undefined,
        date: first?.date ?? undefined,
        ...differences[path.slice(6)],
      });
  }
});

test("an RSS item gives every field, and its text stays text", () => {
  expect(
    itemOf(`<title>007</title><link>/a?x=1&copy=2</link><guid isPermaLink="false">true</guid>
      <author>ada@example.org (Ada)</author><pubDate>Thu, 05 Jan 2006 10:00 EST</pubDate>
      <description>Caf&eacute; &#233; &lt;b&gt;short&lt;/b&gt;</description><category>A &amp; B</category>
      <c:encoded xmlns:c="http://purl.org/rss/1.0/modules/content/"><![CDATA[<p>1 &lt; 2</p>]]></c:encoded>
      <enclosure url="show.mp3" type=audio/mpeg length="12"/>`),
  ).toEqual({
    id: "true",
    url: "https://example.org/a?x=1&copy=2",
    title: "007",
    author: "Ada",
    publishedAt: new Date("2006-01-05T15:00Z"),
    updatedAt: undefined,
    summaryHtml: "Café é <b>short</b>",
    contentHtml: "<p>1 &lt; 2</p>",
    base: "https://example.org/a?x=1&copy=2",
    categories: ["A & B"],
    enclosure: { url: "https://example.org/blog/show.mp3", type: "audio/mpeg", length: 12 },
  });
  expect(itemOf("<title>The &lt;div&gt; tag, if a < b</title>").title).toBe("The <div> tag, if a < b");
  expect(itemOf("<title>a[b[0]]&gt; &amp;lt;3 <![CDATA[]]>]</title>").title).toBe("a[b[0]]> <3 ]");
  expect(itemOf("<title>x</title><link>javascript:alert(1)</link>").url).toBeUndefined();
  expect(itemOf("<description><p>One<br>two<p>Three</i></description><title>After</title>")).toMatchObject({
    contentHtml: "<p>One<br>two</p><p>Three</p>",
    title: "After",
  });
});

test("Atom's kinds of text and xml:base are honoured", () => {
  const { items } = read(`<feed xmlns="http://www.w3.org/2005/Atom" xml:base="/2006/">
    <author><name>Ada</name></author>
    <entry xml:base="01/"><title>&lt;b&gt;Not&lt;/b&gt; bold</title><link rel="edit" href="no"/><link href="yes"/>
      <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">a &lt; <em>b</em><br/>c</div></content></entry>
    <entry><title type="html">&lt;b&gt;Bold&lt;/b&gt; &amp;amp; more</title><summary>1 &lt; 2</summary></entry></feed>`);
  expect(items).toMatchObject([
    {
      title: "<b>Not</b> bold",
      author: "Ada",
      url: "https://example.org/2006/01/yes",
      base: "https://example.org/2006/01/",
      contentHtml: "a &lt; <em>b</em><br>c",
    },
    { title: "Bold & more", contentHtml: "<p>1 &lt; 2</p>" },
  ]);
});

test("junk around the feed is skipped, and no declared entity is expanded", () => {
  const feed = read(`<br /><b>Warning</b>: headers already sent\n<?xml version="1.0"?><!-- <feed> -->
    <!DOCTYPE rss [<!ENTITY big "<rss>lots"><!ENTITY file SYSTEM "notes.txt">]>
    ${rss("<item><title>&big; &file;\u0008</title><constructor/></item>")}<script>count()</script>`);
  expect(feed.items.map(({ title }) => title)).toEqual(["&big; &file;"]);
});

test("a file that is cut short, foreign or too deep is refused with the place and the cause", () => {
  const cut = "<rss><channel>\n<item><title>Whole</title></item>\n<item><title>Ha";
  const reason = { key: "feedReader.cutShort", values: { line: 3, element: "title" } };
  expect(refusal(cut)).toEqual(reason);
  expect(read(cut, { salvage: true })).toMatchObject({ items: [{ title: "Whole" }], cutShort: reason });
  expect(refusal("<!doctype html><html><body><rss>").key).toBe("feedReader.webPage");
  expect(refusal("<opml/>")).toEqual({ key: "feedReader.otherXml", values: { element: "opml" } });
  expect(refusal('{"error": 1}').key).toBe("feedReader.otherJson");
  expect(refusal("Service unavailable").key).toBe("feedReader.notAFeed");
  expect(refusal(" \n").key).toBe("feedReader.empty");
  const nested = (depth) => rss(`<item><description>${"<b>".repeat(depth - 4)}x</description></item>`);
  expect(read(nested(256)).items).toHaveLength(1);
  expect(refusal(nested(257))).toEqual({ key: "xml.nestedTooDeep", values: { limit: 256, line: 1 } });
});

test("any jumble of markup is read or refused, and never a fault", () => {
  const piece = fc.constantFrom(
    ..."<item>|</item>|<title>|</title>|<a b='|<a b=c/|\"|'|<|>|/>|&|<![CDATA[|]]>|<!--|-->|<?|<!DOCTYPE [|<toString a>|<__proto__>|x| ".split(
      "|",
    ),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      expect(refusal(rss(pieces.join("")))?.key ?? "read").toMatch(/^read$|cutShort/);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ["Thu, 05 Jan 2006 14:30:00 GMT", "2006-01-05T14:30Z"],
  ["Thursday, 05-Jan-06 14:30:00 PST", "2006-01-05T22:30Z"],
  ["Thu Jan  5 14:30:00 CET 2006", "2006-01-05T13:30Z"],
  ["Thu Jan 05 2006 14:30:00 GMT+0530 (India Standard Time)", "2006-01-05T09:00Z"],
  ["5 JANUARY 2006 14:30 -03", "2006-01-05T17:30Z"],
  ["January 5th, 2006 at 12:30 a.m.", "2006-01-05T00:30Z"],
  ["2006-01-05T14:30:00.123456+5:30", "2006-01-05T09:00:00.123Z"],
  ["2006-01-05 14:30:00 +0100 CET", "2006-01-05T13:30Z"],
  ["20060105T143000Z", "2006-01-05T14:30Z"],
  ["20060105T14:30:00", "2006-01-05T14:30Z"],
  ["2006-01", "2006-01-01T00:00Z"],
  ["01/05/2006 02:30:00 PM", "2006-01-05T14:30Z"],
  ["25/01/2006", "2006-01-25T00:00Z"],
  ["05.01.2006 14:30", "2006-01-05T14:30Z"],
  ["mar, 10 ene 2006 14:30:00 +0100", "2006-01-10T13:30Z"],
  ["Do, 02 Mär 2006 14:30:00 MEZ", "2006-03-02T13:30Z"],
  ["5 février 2006 à 14h30", "2006-02-05T14:30Z"],
  ["5 января 2006 г., 14:30", "2006-01-05T14:30Z"],
  ["2006年1月5日 14時30分", "2006-01-05T14:30Z"],
  ["2006-01-05 오후 2:30:00", "2006-01-05T14:30Z"],
  ["1136471400", "2006-01-05T14:30Z"],
])("the date %s", (text, instant) => expect(readDate(text)).toEqual(new Date(instant)));

test("a date without a zone is read in the zone given, and what is no date gives nothing", () => {
  expect(readDate("2006-07-05 14:30", "Europe/Paris")).toEqual(new Date("2006-07-05T12:30Z"));
  expect(readDate("2006-07-05 14:30Z", "Europe/Paris")).toEqual(new Date("2006-07-05T14:30Z"));
  for (const text of ["", "yesterday", "0000-00-00 00:00:00", "2006-02-30", "14:30", "3 days ago"])
    expect(readDate(text), text).toBeUndefined();
});
