import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { axeSource, COLOUR_RULES, overhang, seriousFaults, WCAG } from "../support/access.js";
import { test } from "../support/browser.js";
import { awkwardWeblog, stockThemes, switchTheme } from "../themes/awkward-weblog.js";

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
  await page.evaluate(axeSource);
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
      note("light", await seriousFaults(page, WCAG));
      // Dark mode changes nothing but colours.
      await page.emulateMedia({ colorScheme: "dark" });
      note("dark", await seriousFaults(page, COLOUR_RULES));
      for (const direction of ["ltr", "rtl"]) {
        await page.evaluate((value) => (document.dir = value), direction);
        if ((await overhang(page)) > 0) note(direction, ["scrolls sideways"]);
      }
    }
  }
  expect(faults).toEqual([]);
}, 240_000);
