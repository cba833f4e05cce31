import { chromium } from "playwright-core";
import { needChromium } from "./needs.js";
import { test as siteTest } from "./site.js";

const SERVICES = ["gpu", "software-rasterizer", "quic", "background-networking", "component-update", "sync"];

// Chromium heeds only the last list of features, so Playwright's own is repeated here.
const OFF_FOR_PLAYWRIGHT = `AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades
  HttpsFirstBalancedModeAutoEnable LensOverlay MediaRouter PaintHolding SuppressFullscreenFromUnfocusedView
  ThirdPartyStoragePartitioning AvoidCorsURLLoaderRestartOnRedirect OptimizationHints NetworkTimeServiceQuerying
  AimEnabled PreconnectToSearch`;
// The address bar's popups and the spare renderers are processes of their own, and cost as much as the pages do.
const OFF_FOR_SPEED = "WebUIOmniboxPopup WebUIOmniboxAimPopup SpareRendererForSitePerProcess RenderDocument";

const args = [
  ...SERVICES.map((name) => `--disable-${name}`),
  `--disable-features=${`${OFF_FOR_PLAYWRIGHT} ${OFF_FOR_SPEED}`.split(/\s+/).join()}`,
  "--no-first-run",
  "--kiosk",
];

/** Adds `openBrowser(visitor?, options?)`: a Playwright page in a new profile, logged in as that visitor is. */
export const test = siteTest.extend({
  // Starting Chromium takes as long as most tests, so a worker keeps the first that it needs.
  launchOnce: [
    // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern
    async ({}, use) => {
      let browser;
      await use(async (executablePath) => (browser ??= await chromium.launch({ executablePath, args })));
      await browser?.close();
    },
    { scope: "worker" },
  ],
  openBrowser: async ({ launchOnce, skip }, use) => {
    const browser = await launchOnce(needChromium(skip));
    await use(async (visitor, options = {}) => {
      const context = await browser.newContext({ baseURL: visitor?.url, locale: "en-US", ...options });
      await context.addCookies(
        [...(visitor?.cookies ?? [])].map(([name, value]) => ({ name, value, url: visitor.url })),
      );
      context.setDefaultTimeout(20_000);
      return context.newPage();
    });
    for (const context of browser.contexts()) await context.close();
  },
});
