import { expect } from "vitest";
import { portable, seed } from "../comments/support.js";
import { test } from "../support/browser.js";

/** Presses Tab until the target has the focus. */
async function tabTo(page, target, key = "Tab") {
  const element = await target.elementHandle();
  for (let presses = 0; !(await element.evaluate((each) => each === document.activeElement)); presses++) {
    expect(presses, `${key} never reaches ${target}`).toBeLessThan(60);
    await page.keyboard.press(key);
  }
}

async function activate(page, role, name, key) {
  const target = page.getByRole(role, { name, exact: true }).first();
  await tabTo(page, target, key);
  expect(await target.evaluate((each) => getComputedStyle(each).outlineStyle), name).toBe("solid");
  await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
}

test("an entry is written and published, and its comment approved, by keyboard alone", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada);
  await page.goto("/editor");
  await activate(page, "link", "New Entry");

  const content = page.locator(".surface").getByRole("textbox", { name: "Content" });
  await content.waitFor();
  await page.keyboard.type("Tulips");
  await tabTo(page, content);
  await page.keyboard.type("Up ");
  await page.keyboard.press("ControlOrMeta+b");
  await page.keyboard.type("early");
  await activate(page, "button", "Post to Weblog", "Shift+Tab");
  const url = "/page/ada/entry/tulips";
  expect((await site.visitor.open(url)).html).toContain("Up <strong>early</strong>");

  await seed(ada, await site.parts.db("entries").first(), [portable(1, { name: "Cy", status: "pending" })]);
  expect((await site.visitor.open(url)).all(".comment")).toHaveLength(0);
  await activate(page, "link", "Comments");
  await activate(page, "button", "Approve");
  expect((await site.visitor.open(url)).all(".comment")).toHaveLength(1);
});
