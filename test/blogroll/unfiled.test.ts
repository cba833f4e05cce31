import { expect } from "vitest";
import { saveBookmark } from "../../src/blogroll/edit-bookmarks.js";
import { saveFolder } from "../../src/blogroll/edit-folders.js";
import { listFolders } from "../../src/blogroll/folder.js";
import { importOpml } from "../../src/blogroll/import-opml.js";
import { operator } from "../../src/platform/actor.js";
import { customizeTheme } from "../../src/themes/custom/choose-theme.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";
import { test } from "../support/site.js";

test("readers see imported bookmarks under no heading of the import's, and one's own export adds nothing", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const as = [site.parts, operator, ada.weblog];
  const folderId = await saveFolder(...as, { name: "News" });
  await saveFolder(...as, { name: "Empty", parentId: folderId });
  const { id } = await saveBookmark(...as, { name: "Daily", url: "https://daily.example/", folderId });
  const link = (name) => `<outline text="${name}" htmlUrl="https://${name}.example/"/>`;
  const file = `<opml><body>${link("loose")}<outline text="news">${link("weekly")}</outline>
    <outline text="unfiled">${link("theirs")}</outline><outline text="Later" type="folder"/></body></opml>`;
  await importOpml(...as, Buffer.from(file));

  const home = await site.visitor.open("/page/ada");
  expect(home.texts(".rFolder")).toEqual(["News"]);
  expect(home.texts(".rBookmark0")).toEqual(["loose", "theirs", "Daily", "weekly"]);
  const source =
    '{{ showFolder("unfiled") }}<i>{% for each in getBookmarkFolder("/").folders %}{{ each.name }} {% endfor %}</i>';
  await customizeTheme(...as);
  await saveTemplate(...as, { name: "links", link: "links", source });
  const own = await site.visitor.open("/page/ada/links");
  expect(own.texts("i")).toEqual(["News unfiled"]);
  expect(own.text).toMatch(/loose theirs news weekly/);

  const paths = async () => (await listFolders(site.parts, ada.weblog)).map(({ path }) => path);
  const before = await paths();
  expect(before).toEqual(["/News", "/News/Empty", "/unfiled", "/unfiled/Later", "/unfiled/news"]);
  for (const path of ["/", "/News", "/News/Empty", "/unfiled"]) {
    await importOpml(...as, (await site.visitor.open(`/flavor/ada?flavor=opml&path=${path}`)).bytes);
    expect(await paths()).toEqual(before);
  }

  const unmoved = await ada.submit(ada.editor(`bookmarks?folder=${folderId}`), "Move Selected", {
    bookmarkIds: id,
    moveTo: folderId,
  });
  expect(unmoved.text).toContain("Nothing was moved");
});
