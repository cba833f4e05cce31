import { expect } from "vitest";
import { queueReformat } from "../../src/entries/reformatting/reformat.js";
import { bookmarksScope } from "../../src/formatting/bookmark-list.js";
import { acronymSource, bookmarkLinks } from "../../src/formatting/hooks.js";
import { announceChange } from "../../src/platform/cache/changes.js";
import { test } from "../support/site.js";

test("a weblog's default plugins reach new entries, as far as the admin offers them", async ({ site }) => {
  const ada = await site.blogger("ada");
  await ada.configure({ defaultPlugins: ["emoticons", "textile"] });
  const typed = { title: "Hello", format: "html", text: "*Hi* :-)" };
  expect(await site.visitor.read((await ada.publish(typed)).url)).toContain("Hi 🙂");
  expect(await site.visitor.read((await ada.publish({ ...typed, plugins: [] })).url)).toContain("*Hi* :-)");

  await site.configure({ "plugins.offered": "emoticons" });
  const entry = await ada.publish({ ...typed, plugins: ["emoticons", "textile"] });
  expect(await site.visitor.read(entry.url)).toContain("*Hi* 🙂");
  const settings = await ada.read(ada.editor("settings"));
  expect(settings).toContain("Emoticons");
  expect(settings).not.toContain("Textile");
});

test("entries are formatted again when what their plugins read has changed, without being edited", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const entry = await ada.publish({
    title: "Trip",
    text: "RHS at Kew, Trap",
    plugins: ["acronyms", "bookmarkLinker"],
  });
  expect((await site.visitor.open(entry.url)).link("Kew")).toBeUndefined();

  const subscriptions = [
    acronymSource.on(() => "RHS=Royal Horticultural Society"),
    bookmarkLinks.on(() => [
      { name: "Kew", url: "https://kew.example/", description: "" },
      { name: "Trap", url: "javascript:alert(1)", description: "" },
    ]),
  ];
  site.parts.features = [...site.parts.features, { subscriptions }];
  await announceChange(site.parts, bookmarksScope(ada.weblog));
  await queueReformat(site.parts, ada.weblog, ["acronyms"]);
  await site.runTask("reformat");

  const page = await site.visitor.open(entry.url);
  expect(page.html).toContain('<abbr title="Royal Horticultural Society">RHS</abbr>');
  expect([page.link("Kew"), page.link("Trap")]).toEqual(["https://kew.example/", undefined]);
  expect(await site.parts.db("entries").first()).toMatchObject({ version: entry.version, text: entry.text });
});
