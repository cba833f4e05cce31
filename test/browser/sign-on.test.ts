import { expect } from "vitest";
import { openIdProvider, verified } from "../accounts/sign-on/provider.js";
import { passwordOf, slapd } from "../accounts/sign-on/slapd.js";
import { staffRoom } from "../accounts/sign-on/support.js";
import { test } from "../support/browser.js";

async function logOut(page) {
  await page.goto("/logout");
  await page.getByRole("button", { name: "Logout" }).click();
  await page.waitForURL("**/login");
}

test("a sign-on leads back to the closed weblog that a group opens, until the group is taken away", async ({
  site,
  openBrowser,
  skip,
}) => {
  const entry = await staffRoom(site);
  const directory = await slapd(skip);
  await site.configure(directory.settings);
  const provider = await openIdProvider(site, { cy: verified("cy", { groups: ["staff"] }) });
  const page = await openBrowser(site.visitor);
  // The provider's pages name a web font.
  await page.route(
    (url) => url.hostname !== "127.0.0.1",
    (route) => route.abort(),
  );
  const shown = async () => {
    await page.waitForURL(`**${entry.url}`);
    return page.locator("body").innerText();
  };

  await page.goto(entry.url);
  await page.getByRole("link", { name: "Log in with Corp" }).click();
  await page.locator("[name=login]").fill("cy");
  await page.locator("[name=password]").fill("any");
  await page.getByRole("button", { name: "Sign-in" }).click();
  await page.getByRole("button", { name: "Continue" }).click();
  expect(await shown()).toContain("Who has yard duty");
  await logOut(page);
  provider.people.cy.groups = [];
  await page.goto(entry.url);
  await page.getByRole("link", { name: "Log in with Corp" }).click();
  expect(await shown()).toContain("This weblog is private");

  for (const words of ["Who has yard duty", "This weblog is private"]) {
    await logOut(page);
    await page.goto(entry.url);
    await page.getByLabel("Username").fill("ada");
    await page.getByLabel("Password").fill(passwordOf("ada"));
    await page.getByRole("button", { name: "Login" }).click();
    expect(await shown()).toContain(words);
    if (words.startsWith("Who")) await directory.leave("ada", "staff");
  }
});
