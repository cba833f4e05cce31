import { setTimeout as sleep } from "node:timers/promises";
import { TOTP } from "otpauth";
import { expect } from "vitest";
import { test } from "../support/browser.js";
import { PASSWORD } from "../support/visitor.js";
import { openEditor } from "../support/writing.js";

/** Gives a function that clicks a button again while the first answer is on its way, and tells how often it was sent. */
async function onSlowLine(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Network.enable");
  const setLatency = (latency) =>
    devtools.send("Network.emulateNetworkConditions", {
      ...{ offline: false, downloadThroughput: -1, uploadThroughput: -1 },
      latency,
    });
  let posts = 0;
  page.on("request", (request) => (posts += Number(request.method() === "POST")));
  return async (name) => {
    const { x, y } = await page.getByRole("button", { name, exact: true }).boundingBox();
    const click = () => page.mouse.click(x + 5, y + 5);
    posts = 0;
    await setLatency(500);
    await click();
    await sleep(150);
    const loaded = page.waitForEvent("load");
    await click();
    await setLatency(0);
    await loaded;
    return posts;
  };
}

test("on a slow line and without scripts, a second click on Turn On or Upload is as one", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada, { javaScriptEnabled: false, viewport: { width: 1280, height: 1200 } });
  const clickTwice = await onSlowLine(page);

  await page.goto("/editor/security/two-factor");
  const [secret] = (await page.locator("[name=_secret]").inputValue()).split(".");
  await page.locator("#code").fill(new TOTP({ secret }).generate({ timestamp: +site.clock.now() }));
  await page.locator("#currentPassword").fill(PASSWORD);
  expect(await clickTwice("Turn On")).toBe(2);
  const codes = await page.locator(".recovery-code").allTextContents();
  expect(codes).toHaveLength(10);
  await page.reload();
  expect(await page.locator(".recovery-code").allTextContents()).toEqual(codes);

  await page.goto(ada.editor("bookmarks/import"));
  const outline = `<outline text="Weed" xmlUrl="http://elsewhere.example/feed"/>${" ".repeat(100_000)}`;
  const buffer = Buffer.from(`<opml><body>${outline}</body></opml>`);
  await page.locator("#file").setInputFiles({ name: "feeds.opml", mimeType: "text/xml", buffer });
  expect(await clickTwice("Import")).toBe(2);
  expect(await page.locator("main").textContent()).toContain("1 added, 0 already there");
});

test("hashtags become tags, and a setting that cannot be saved is not called saved", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const { page, saved } = await openEditor(await openBrowser(ada), ada.editor("entries/new"));
  const tags = Array.from({ length: 12 }, (_, number) => `springtime${number}`);
  await page.keyboard.type("Tulips");
  await page.locator("#tags").fill(tags.map((tag) => `#${tag}`).join(" "));
  await page.keyboard.press("Enter");
  await page.getByText("MediaCast Settings").click();
  await page.locator("#enclosureUrl").fill("episode");
  await page.getByText("Not all saved").waitFor();
  expect(await page.locator("#left-out").textContent()).toContain("MediaCast URL");
  await page.locator("#enclosureUrl").fill("");
  await saved();
  expect(await site.parts.db("entries")).toMatchObject([{ title: "Tulips", tags }]);
});
