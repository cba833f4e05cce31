import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../src/platform/errors.js";
import { findContents } from "../../src/transfer/formats/detect.js";
import { readGhost } from "../../src/transfer/formats/ghost.js";
import { comment, post, wxr } from "../transfer/exports.js";
import { soup, withOddPart } from "./soup.js";

const SEEDED = { seed: 10, numRuns: 300 };

const SHORTCODES = `[caption align="left"]<img src="a.png"> A[/caption]\n\n[gallery ids="1,2"]\n[code lang="c"]a[/code]`;
const GENERATOR_TAGS = `{% highlight js %}\n1\n{% endhighlight %} {{< figure src="a.png" >}} {% post_url next %}`;

const bloggerEntry = (id, type, more) =>
  `<entry><id>tag:blogger.com,1999:blog-1.post-${id}</id><b:type>${type}</b:type><b:status>LIVE</b:status>
   <published>2020-01-05T00:00:00Z</published><content type="html">Text</content>${more}</entry>`;

const samples = {
  "wordpress.xml": wxr([post(1, "tulips", { "content:encoded": SHORTCODES }, comment(2, "Lovely"))]),
  "blogger.xml": `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:b="http://schemas.google.com/blogger/2018">
    ${bloggerEntry(1, "POST", "<title>Tulips</title><b:filename>/2020/01/tulips.html</b:filename>")}
    ${bloggerEntry(2, "COMMENT", "<b:parent>tag:blogger.com,1999:blog-1.post-1</b:parent>")}</feed>`,
  "movable-type.txt": `TITLE: Tulips\nDATE: 01/02/2010 01:00:00 PM\nTAGS: "a b",c\n-----\nBODY:\nOne\n-----
COMMENT:\nAUTHOR: Bo\nDATE: 01/03/2010 13:00:00\nLovely\n-----\n--------\n`,
  "yaml.md": `---\ntitle: Tulips\ndate: 2019-03-05 10:00:00 -0500\ntags: [a, b]\npermalink: /t/\n---\n${GENERATOR_TAGS}`,
  "toml.md": `+++\ntitle = "Tulips"\ndate = 2021-06-01T08:00:00Z\ntags = [\n "a",\n 'b',\n]\n+++\n${GENERATOR_TAGS}`,
};

const damage = soup(
  `< > </ /> " ' & &# &#0; <![CDATA[ ]]> <!-- [ ] [/ { } {% %} {{< = : \\ \\u % \n \n-----\n \n---\n *a &a !!x -1 99 1e999 __proto__`,
  4,
);

/** The entries of a file that arrives in chunks of `size` bytes. */
async function entriesIn(path, text, size) {
  const bytes = Buffer.from(text);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  const { readers } = await findContents({ files: [{ path, chunks }], isSingleFile: true }, { zone: "UTC" });
  const entries = [];
  // A file that now looks like a mere feed goes to the reader of feeds, which has tests of its own.
  for (const reader of readers.filter(({ format }) => format !== "feed"))
    for await (const { entry } of reader.read()) if (entry) entries.push(entry);
  return entries.map((entry) => ({ ...entry, body: entry.body(), comments: entry.comments?.() }));
}

function expectFitToImport(entries) {
  for (const { title, body, publishedAt } of entries) {
    expect([typeof title, typeof body.text]).toEqual(["string", "string"]);
    expect(publishedAt?.getTime()).not.toBeNaN();
  }
}

function rethrowUnlessRefusal(error) {
  if (!(error instanceof Refusal)) throw error;
}

test.for(Object.keys(samples))(
  "%s reads the same in any chunks, and if damaged is read or refused",
  async (path) => {
    const sample = samples[path];
    const whole = await entriesIn(path, sample, Infinity);
    expect(whole).toHaveLength(1);
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 200 }), async (size) => {
        expect(await entriesIn(path, sample, size)).toEqual(whole);
      }),
      { ...SEEDED, numRuns: 20 },
    );
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(sample.length)), fc.nat(8), damage, async (at, length, text) => {
        const damaged = sample.slice(0, at) + text + sample.slice(at + length);
        await entriesIn(path, damaged, Infinity).then(expectFitToImport, rethrowUnlessRefusal);
      }),
      SEEDED,
    );
  },
);

test("a Ghost export with a value of any type in any place, its documents too, is read or refused", () => {
  const text = { type: "extended-text", text: "Bold", format: 1 };
  const link = { type: "link", url: "/a", children: [text] };
  const documents = {
    html: "<p>Text</p>",
    lexical: {
      root: {
        children: [
          { type: "heading", tag: "h2", children: [link] },
          { type: "image", src: "a.png" },
        ],
      },
    },
    mobiledoc: {
      markups: [["a", ["href", "/a"]]],
      atoms: [["soft-return", "", {}]],
      cards: [["markdown", { markdown: "Text" }]],
      sections: [
        [
          1,
          "p",
          [
            [0, [0], 1, "So"],
            [1, [], 0, 0],
          ],
        ],
        [3, "ul", [[[0, [], 0, "One"]]]],
        [10, 0],
      ],
    },
  };
  const exportOf = (content) => ({
    db: [
      {
        data: {
          posts: [{ id: "a", slug: "a", title: "A", status: "published", published_at: 1.4e12, ...content }],
          tags: [{ id: "t", name: "News" }],
          posts_tags: [{ post_id: "a", tag_id: "t", sort_order: 0 }],
          users: [{ id: "1", name: "grace" }],
          posts_authors: [{ post_id: "a", author_id: "1" }],
        },
      },
    ],
  });
  const odd = fc.oneof(
    fc.constantFrom(null, -1, 1e300, "", "constructor", [], [null], { toString: 1 }),
    fc.jsonValue({ maxDepth: 2 }),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(documents)),
      fc.noBias(fc.nat()),
      odd,
      (kind, place, value) => {
        const json =
          kind === "html"
            ? withOddPart(exportOf({ html: documents.html }), place, value)
            : JSON.stringify(exportOf({ [kind]: withOddPart(documents[kind], place, value) }));
        try {
          expectFitToImport(readGhost(Buffer.from(json)).entries);
        } catch (error) {
          rethrowUnlessRefusal(error);
        }
      },
    ),
    { ...SEEDED, numRuns: 1000 },
  );
});
