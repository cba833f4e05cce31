import axe from "axe-core";
import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { test } from "../support/browser.js";
import { awkwardWeblog, stockThemes, switchTheme } from "../themes/awkward-weblog.js";

const seriousFaults = (page, runOnly) =>
  page.evaluate(async (runOnly) => {
    const { violations } = await window.axe.run({ runOnly, resultTypes: ["violations"], preload: false });
    return violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} at ${target}`));
  }, runOnly);

const overhang = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

test("every theme is accessible in light and dark, and fits a phone in both directions", async ({
  site,
  openBrowser,
}) => {
  const { ada, entry } = await awkwardWeblog(site);
  await ada.configure({ entriesPerPage: 2 });
  await changeAppearance(site.parts, operator, ada.weblog, { logo: "pond.png" });
  const page = await openBrowser(site.visitor, { viewport: { width: 375, height: 800 } });
  // Pages are written into one window, so that axe is compiled only once.
  await page.goto("/page/ada");
  await page.evaluate(axe.source);
  const faults = [];

  for (const theme of stockThemes) {
    await switchTheme(ada, theme);
    for (const path of ["/page/ada", entry.url]) {
      const note = (how, found) =>
        faults.push(...found.map((fault) => `${theme} ${path.slice(0, 15)} ${how}: ${fault}`));
      await page.emulateMedia({ colorScheme: "light" });
      await page.setContent((await site.visitor.open(path)).html);
      expect(await page.locator("body").evaluate((body) => getComputedStyle(body).display), "styled").toBe(
        "flex",
      );
      note("light", await seriousFaults(page, ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]));
      // Dark mode changes nothing but colours.
      await page.emulateMedia({ colorScheme: "dark" });
      note("dark", await seriousFaults(page, ["color-contrast", "link-in-text-block"]));
      for (const direction of ["ltr", "rtl"]) {
        await page.evaluate((value) => (document.dir = value), direction);
        if ((await overhang(page)) > 0) note(direction, ["scrolls sideways"]);
      }
    }
  }
  expect(faults).toEqual([]);
}, 240_000);
