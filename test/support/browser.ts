import { chromium } from "playwright-core";
import { needChromium } from "./needs.js";
import { test as siteTest } from "./site.js";

const flags = ["gpu", "quic", "background-networking", "component-update", "sync"].map(
  (name) => `--disable-${name}`,
);

export const launchChromium = (executablePath) =>
  chromium.launch({ executablePath, args: [...flags, "--no-first-run"] });

/** Adds `openBrowser(visitor?, options?)`: a Playwright page in a new profile, logged in as that visitor is. */
export const test = siteTest.extend({
  openBrowser: async ({ skip }, use) => {
    const browser = await launchChromium(needChromium(skip));
    await use(async (visitor, options = {}) => {
      const context = await browser.newContext({ baseURL: visitor?.url, locale: "en-US", ...options });
      await context.addCookies(
        [...(visitor?.cookies ?? [])].map(([name, value]) => ({ name, value, url: visitor.url })),
      );
      context.setDefaultTimeout(20_000);
      return context.newPage();
    });
    await browser.close();
  },
});
