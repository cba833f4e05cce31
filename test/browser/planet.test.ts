import { expect } from "vitest";
import { readFeed } from "../../src/platform/syndication/read/read-feed.js";
import { otherSite, rss } from "../planet/support.js";
import { test } from "../support/browser.js";

test("an admin turns Planet on, subscribes, makes a group and refreshes, and readers get one river", async ({
  startSite,
  openBrowser,
}) => {
  const site = await startSite({ OUTBOUND_ALLOW: "127.0.0.1" });
  const ada = await site.blogger("ada", { title: "The Walled Garden" });
  await ada.publish({ title: "First tulips", text: "<p>By the south wall.</p>" });
  const older = { title: "Low tide", link: "/1", pubDate: "2030-04-28", description: "<p>Out <b>far" };
  const web = await otherSite({
    "/": '<html><link rel="alternate" type="application/rss+xml" href="/feed">',
    "/feed": rss("Shore Notes", [older]),
  });
  const page = await openBrowser(await site.admin());
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const follow = (name) => page.getByRole("link", { name, exact: true }).last().click();

  await page.goto("/admin");
  await follow("Planet Admin");
  await page.getByLabel("Enable Planet").check();
  await press("Save");
  await follow("Subscriptions");
  await page.getByLabel("Website URL").fill(web.url);
  await press("Subscribe");
  await page.getByText("Subscribed to Shore Notes.").waitFor();
  await follow("Custom Groups");
  await page.getByLabel("Title").fill("Coast");
  await press("Add Group");
  await page.getByLabel("Shore Notes").check();
  await press("Save");

  // The feed answers only once the page has shown that the refresh is under way.
  const answer = new Promise((resolve) => (web.pages["/feed"] = (_, res) => resolve(res)));
  await follow("Planet Admin");
  await press("Refresh Entries");
  await page.getByText("Checked 0 of 1").waitFor();
  (await answer).end(rss("Shore Notes", [{ title: "High tide", link: "/2", pubDate: "2030-04-30" }, older]));
  await page.getByText("1 feed checked: 1 new item").waitFor();
  await press("Synchronize Websites");
  await page.getByText("1 weblog is in the Planet").waitFor();

  const titles = () => page.locator(".planet-title").allTextContents();
  const inFeed = async (path) =>
    readFeed((await site.visitor.open(path)).bytes).items.map(({ title }) => title);
  const everything = ["First tulips", "High tide", "Low tide"];
  await page.context().clearCookies();
  await page.goto("/");
  await page.locator(".tabs").getByText("Planet").click();
  await expect.poll(titles).toEqual(everything);
  await follow("Coast");
  await expect.poll(titles).toEqual(everything.slice(1));
  for (const path of ["/planetrss", "/planetatom"]) {
    expect(await inFeed(path)).toEqual(everything);
    expect(await inFeed(`${path}?group=coast`)).toEqual(everything.slice(1));
  }
});
