import { expect } from "vitest";
import { importOpml } from "../../src/blogroll/import-opml.js";
import { operator } from "../../src/platform/actor.js";
import { test } from "../support/site.js";
import { designer } from "../themes/support.js";

const fill = (site, { weblog }, body) =>
  importOpml(site.parts, operator, weblog, Buffer.from(`<opml><body>${body}</body></opml>`), { into: "/" });

test("the macros show bookmarks by priority and weight, in folders that expand without a script", async ({
  site,
}) => {
  const ada = await designer(site);
  const show = async (source) => (await ada.write("Weblog", source), site.visitor.open("/page/ada"));
  const everyMacro = '{{ showBlogroll() }}{{ showAllBookmarks() }}{{ showFolder("/") }}{{ showOpmlLink() }}';
  await fill(site, await site.blogger("bob"), '<outline text="Not hers" url="https://bob.example/"/>');
  expect((await show(everyMacro)).html).toBe("");

  await fill(
    site,
    ada,
    `<outline text="Apple" url="https://a.example/"/>
     <outline text="Zebra &lt;b>" url="https://z.example/" priority="1" weight="3" description='"Stripes"'/>
     <outline text="News"><outline text="Local"><outline text="Herald" xmlUrl="https://h.example/rss"/></outline></outline>
     <outline text="Empty" type="folder"/>`,
  );
  const all = await show("{{ showBlogroll() }}");
  expect(all.texts("a")).toEqual(["Zebra <b>", "Apple", "Herald"]);
  expect(all.all("a")[0].attribs).toEqual({
    class: "rBookmark3",
    href: "https://z.example/",
    title: '"Stripes"',
  });
  expect(all.texts("summary")).toEqual(["News", "Local"]);
  expect(all.link("Herald")).toBe("https://h.example/rss");

  const expanding = await show('{{ showBookmarks("news", true, true) }}');
  expect(expanding.all("details").map(({ attribs }) => attribs)).toEqual([{}, {}]);
  const plain = await show('{{ showBookmarks("/News/Local", true, false) }}');
  expect([plain.text, plain.all("details")]).toEqual(["Local Herald", []]);
  expect((await show('{{ showBookmarks("Local", false, true) }}{{ showBookmarks("None") }}')).text).toBe(
    "Herald",
  );
  expect((await show('{{ showOpmlLink("News") }}')).link("OPML")).toBe("/flavor/ada?flavor=opml&path=/News");
});

test("the deepest and longest blogroll still renders, with every folder's first bookmarks", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const many = Array.from(
    { length: 1500 },
    (_, n) => `<outline text="Site ${n}" url="https://${n}.example/"/>`,
  );
  const deep = `${'<outline text="In">'.repeat(40)}<outline text="Deep" url="https://deep.example/"/>`;
  await fill(site, ada, many.join("") + deep + "</outline>".repeat(40));
  const page = await site.visitor.open("/page/ada");
  expect(page.all("summary.rFolder")).toHaveLength(12);
  expect(page.all("a.rBookmark0")).toHaveLength(1000);
  expect(page.link("Deep")).toBe("https://deep.example/");
});
