import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { listThemes } from "../../src/themes/installed-themes.js";
import { stockSources } from "../../src/themes/stock-theme.js";
import { test } from "../support/site.js";
import { awkwardWeblog, LONG_TITLE, stockThemes, switchTheme } from "./awkward-weblog.js";

test("every theme shows every kind of page, with all its parts", async ({ site }) => {
  const { ada, entry } = await awkwardWeblog(site);
  const newcomer = await site.blogger("bo", { locale: "ar" });
  const lists = ["", "?catname=/General", "/20300501", "/203005", "/tags/tulips", "/authors/ada"];

  for (const theme of stockThemes) {
    await switchTheme(ada, theme);
    await switchTheme(newcomer, theme);
    const open = async (path, status = 200) => {
      const page = await site.visitor.open(path);
      const where = `${theme} ${path}`;
      expect(page.status, where).toBe(status);
      expect(page.html, where).toContain(`/themes/${theme}/styles/${theme}.css?v=`);
      for (const part of ["h1", "main", ".category-chooser", ".editor-navbar", ".feed-links"])
        expect(page.all(part), `${where} ${part}`).toHaveLength(1);
      expect(page.link("Front Page"), where).toBe("/");
      expect(page.form("Search").action, where).toMatch(/\/search$/);
      return page;
    };

    for (const list of lists) {
      const page = await open(`/page/ada${list}`);
      expect(page.texts(".entry-title")[0], theme).toBe(LONG_TITLE);
      expect(page.all(".dt-published"), theme).toHaveLength(page.all(".h-entry").length);
    }
    const permalink = await open(entry.url);
    expect(permalink.texts(".e-content")[0], theme).toContain("Tulips stand in a row");
    expect(permalink.texts(".h-entry")[0], theme).toContain("Lovely colours");
    for (const part of [".comment-form", "audio", ".entry-tags"])
      expect(permalink.all(part), `${theme} ${part}`).toHaveLength(1);

    const about = await open("/page/ada/entry/about");
    expect([about.texts("h1"), about.all(".dt-published"), about.all(".day-date")], theme).toEqual([
      ["About"],
      [],
      [],
    ]);
    expect((await open("/page/ada/search?q=bricks")).texts("main")[0], theme).toContain(LONG_TITLE);
    expect((await open("/page/ada/nowhere", 404)).text, theme).toContain("There is nothing at this address");

    const empty = await site.visitor.open("/page/bo");
    expect([empty.all("html")[0].attribs.dir, empty.all(".no-entries").length], theme).toEqual(["rtl", 1]);
    expect(
      empty.all(".panel").filter((panel) => panel.children.length < 2),
      theme,
    ).toEqual([]);
  }
});

test("each theme has a description, a small picture and a date format in its _day", async ({ site }) => {
  const themes = listThemes(site.parts);
  expect(themes.map(({ name }) => name)).toEqual(stockThemes);
  const ada = await site.blogger("ada");
  const layouts = new Set();
  for (const { name, folder } of themes) {
    const { layout } = JSON.parse(readFileSync(join(folder, "theme.json"), "utf8"));
    layouts.add(layout);
    for (const key of [`theme.${name}.description`, `themeLayout.${layout}`])
      expect(site.parts.catalogue.has(key), key).toBe(true);
    expect(statSync(join(folder, "images/preview.webp")).size, name).toBeLessThan(30_000);
    expect(stockSources(site.parts, name).get("_day"), name).toMatch(/formatDate\("/);
  }
  expect(layouts.size).toBeGreaterThanOrEqual(5);
  expect(ada.weblog.theme).toBe("basic");
});
