import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import { chooseTheme } from "../../src/themes/custom/choose-theme.js";
import { findTemplate, listTemplates } from "../../src/themes/custom/template.js";
import { test } from "../support/site.js";
import { designer } from "./support.js";

test("a blogger customises, adds a page, makes it the home page, renames, deletes and restores it", async ({
  site,
}) => {
  const { visitor } = site;
  const ada = await site.blogger("ada");
  await ada.configure({ entriesPerPage: 1 });
  await ada.publish({ title: "Older", publishedAt: "2030-04-01T10:00" });
  await ada.publish({ title: "Tulips" });
  const stock = await visitor.open("/page/ada");
  const list = await ada.submit(ada.editor("templates"), "Customize");
  expect((await visitor.open("/page/ada")).html).toBe(stock.html);

  let form = await ada.submit(list, "Add Template", { name: "About Me" });
  form = await ada.submit(form, "Save", { description: "I grow things." });
  let about = await visitor.open((await visitor.open("/page/ada")).link("About Me"));
  expect(about.url).toBe("/page/ada/about-me");
  expect(about.text).toContain("I grow things.");
  expect(about.link("Older entries")).toBeUndefined();
  expect((await ada.submit(list, "Add Template", { name: "about me" })).text).toContain(
    "Another template has this name",
  );
  for (const [link, reason] of [
    ["203004", "belongs to"],
    ["search", "belongs to"],
    ["a/b", "Use letters"],
    ["WEBLOG", "has this link"],
  ])
    expect((await ada.submit(form, "Save", { link })).text).toContain(reason);

  const { id } = await findTemplate(site.parts, ada.weblog, "About Me");
  await ada.submit(ada.editor("templates"), "Set Home Page", { homeId: id });
  const home = await visitor.open("/page/ada");
  expect(home.texts("main")[0]).toBe("I grow things.");
  const weblog = await visitor.open(home.link("Weblog"));
  expect(weblog.text).toContain("Tulips");
  expect(await visitor.read(weblog.link("Older entries"))).toContain("Older");
  expect(await visitor.read("/page/ada/entry/tulips")).not.toContain("I grow things.");

  const question = await ada.open(ada.editor(`templates/${id}/delete`), {
    method: "POST",
    body: new URLSearchParams({ _token: form.token, _once: randomUUID() }),
  });
  expect(question.text).toContain("About Me is the home page");
  await ada.submit(question, "Go Ahead Anyway");
  expect((await visitor.open("/page/ada/about-me")).status).toBe(404);
  expect(await visitor.read("/page/ada")).toContain("Tulips");
  await ada.submit(ada.editor("templates"), "Restore");
  await ada.submit(form.url, "Save", { name: "_me", link: "me" });
  about = await visitor.open("/page/ada/me");
  expect(about.text).toContain("I grow things.");
  expect(about.link("_me")).toBeUndefined();

  const main = await findTemplate(site.parts, ada.weblog, "Weblog");
  expect((await ada.submit(ada.editor(`templates/${main.id}`), "Save", { name: "X" })).text).toContain(
    "needs a template named Weblog",
  );
  const bob = await site.member("bob", ada.weblog, "author");
  expect((await bob.open(form.url)).status).toBe(403);
  const eve = await site.blogger("eve");
  expect((await eve.open(eve.editor(`templates/${id}`))).status).toBe(404);
});

test("a refused text comes back, two tabs lose nothing, and any version can be had again", async ({
  site,
}) => {
  const ada = await designer(site);
  const { id } = await ada.write("Notes", "first");
  const url = ada.editor(`templates/${id}`);
  const typed = (page) => page.form("Save").fields.get("source").replaceAll("\r", "");

  const broken = "one\n</textarea>\n{% if %}";
  const refused = await ada.submit(url, "Save", { source: broken });
  expect([refused.status, typed(refused)]).toEqual([422, broken]);
  expect(refused.texts(".complaint")[0]).toMatch(/^Notes, line 3: Syntax error/);
  expect((await ada.submit(url, "Save", { source: "x".repeat(256 * 1024 + 1) })).text).toContain(
    "limit of 256 KB",
  );

  const preview = await ada.submit(url, "Preview", { source: "unsaved {{ website.name }}" });
  expect(preview.html).toBe("unsaved ada");
  expect(preview.headers.get("content-security-policy")).toMatch(/^script-src http/);
  expect((await ada.submit(url, "Preview", { source: "\n{{ nope() }}" })).text).toBe(
    'Notes, line 2: There is no macro "nope".',
  );
  expect(await site.visitor.read("/page/ada/notes")).toBe("first");

  const left = await ada.open(url);
  const right = await ada.open(url);
  await ada.submit(left, "Save", { source: "left" });
  const conflict = await ada.submit(right, "Save", { source: "right" });
  expect([conflict.status, typed(conflict), conflict.texts("del")]).toEqual([
    409,
    "right",
    ["Removed: left"],
  ]);
  expect(await site.visitor.read("/page/ada/notes")).toBe("left");
  const saved = await ada.submit(conflict, "Save");
  expect(await site.visitor.read("/page/ada/notes")).toBe("right");

  await ada.submit(`${url}/history`, "Revert to this version");
  expect(await site.visitor.read("/page/ada/notes")).toBe("left");
  expect((await ada.open(`${url}/history?version=3`)).texts("pre")).toEqual(["right"]);

  const stillOpen = await ada.open(url);
  await ada.open(`${url}/delete`, { method: "POST", body: new URLSearchParams({ _token: saved.token }) });
  await ada.submit(stillOpen, "Save", { source: "typed after the deletion" });
  expect(await site.visitor.read("/page/ada/notes")).toBe("typed after the deletion");
});

test("the customised set outlasts another theme, the site's switch and a new tree format", async ({
  site,
}) => {
  const ada = await designer(site);
  const home = () => site.visitor.read("/page/ada");
  await ada.write("Weblog", "my own");
  await chooseTheme(site.parts, await ada.actor(), ada.weblog, "basic");
  expect(await home()).toContain("no entries");
  await ada.submit(await ada.submit(ada.editor("templates"), "Use these templates"), "Go Ahead Anyway");
  expect(await home()).toBe("my own");

  await site.configure({ "themes.allowCustom": false });
  expect(await home()).toContain("no entries");
  await expect(ada.write("Weblog", "other")).rejects.toThrow("templates.switchedOff");
  await site.parts
    .db("templates")
    .where({ name: "Weblog" })
    .update({ source: "from the source", tree: "stale", treeFormat: 0 });
  await site.configure({ "themes.allowCustom": true });
  expect(await home()).toBe("from the source");
  expect((await listTemplates(site.parts, ada.weblog))[0].name).toBe("Weblog");
});

test("a macro's source can be read and overridden, and _css reaches every page", async ({ site }) => {
  const ada = await designer(site);
  const macros = await ada.open(ada.editor("templates/macros"));
  expect(macros.texts("pre")).toContain("{% macro showWebsiteTitle() %}{{ website.title }}{% endmacro %}");
  const form = await ada.submit(macros, "Override", { macro: "showEntryContent" });
  const source = form.form("Save").fields.get("source");
  await ada.submit(form, "Save", { source: source.replace("{{ entry.text or", "Mine: {{ entry.text or") });
  await ada.publish({ title: "One", text: "Words" });
  await ada.submit(await ada.submit(ada.editor("templates"), "Add _css"), "Save", {
    source: "a > b { top: 0 }",
  });
  expect((await site.visitor.open("/page/ada")).texts("style")).toEqual(["a > b { top: 0 }"]);
  expect((await ada.show("{{ showEntryContent(entries[0]) }}")).text).toBe("Mine: Words");
});

test("acronyms work under a stock theme, and reach entries that are already written", async ({ site }) => {
  const ada = await site.blogger("ada");
  const { url } = await ada.publish({ title: "Markup", text: "<p>I like HTML.</p>", plugins: ["acronyms"] });
  const meaning = async () => {
    await site.runTask("reformat");
    return (await site.visitor.open(url)).all("abbr")[0]?.attribs.title;
  };
  const form = await ada.submit(ada.editor("templates"), "Add _acronyms");
  await ada.submit(form, "Save", { source: "HTML = Hypertext {% Markup\r\nCSS=Styles" });
  expect(await meaning()).toBe("Hypertext {% Markup");
  const list = await ada.open(ada.editor("templates"));
  expect(list.text).toContain("uses a stock theme");
  await ada.submit(list, "Delete");
  expect(await meaning()).toBeUndefined();
});
