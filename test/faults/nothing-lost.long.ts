import { expect } from "vitest";
import { test } from "../support/browser.js";
import { PASSWORD } from "../support/visitor.js";
import { openEditor } from "../support/writing.js";

const soon = (read) => expect.poll(read, { timeout: 20_000 });
const texts = (site) => () => site.parts.db("entries").orderBy("id").pluck("text");

test("a sentence outlives a closed tab, a lost connection and the end of a login", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada);
  const browser = page.context();

  const closed = await openEditor(await browser.newPage(), ada.editor("entries/new"));
  await closed.page.keyboard.type("Tulips\nThey came up");
  await closed.page.close();
  // The closed tab's last save may still be on its way when the list is first shown.
  const listed = page.getByRole("link", { name: "Tulips" });
  await soon(async () => (await page.goto(ada.editor("entries")), listed.count())).toBeGreaterThan(0);
  await listed.first().click();
  await page.locator(".surface").getByText("They came up").waitFor();
  const url = page.url();

  const offline = await openEditor(await browser.newPage(), url);
  await offline.page.route("**/autosave", (request) => request.abort());
  await browser.setOffline(true);
  await offline.content.press("Control+End");
  await offline.page.keyboard.type(" this morning");
  await offline.page.getByText("Your text is kept in this browser").waitFor();
  await offline.page.close();
  expect(await texts(site)()).toEqual(["<p>They came up</p>"]);
  await browser.setOffline(false);
  await page.reload();
  await page.locator(".surface").getByText("They came up this morning").waitFor();

  const editor = await openEditor(page, url);
  await browser.clearCookies();
  await editor.content.press("Control+End");
  await page.keyboard.type(", early.");
  const [login] = await Promise.all([
    browser.waitForEvent("page"),
    page.getByText("Log in in a new tab").click(),
  ]);
  await login.getByLabel("Username").fill("ada");
  await login.getByLabel("Password").fill(PASSWORD);
  await login.getByRole("button", { name: "Login" }).click();
  await editor.saved();
  await editor.post();
  expect(await texts(site)()).toEqual(["<p>They came up this morning, early.</p>"]);
  await soon(() => page.evaluate(() => localStorage.length)).toBe(0);
});

test("two tabs resolve their conflict, and a revision brings the other text back", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const { editUrl } = await ada.saveDraft({ title: "Tulips", format: "rich", text: "<p>They are</p>" });
  const page = await openBrowser(ada);
  const first = await openEditor(await page.context().newPage(), editUrl);
  const second = await openEditor(page, editUrl);
  const append = async (editor, text) => {
    await editor.content.press("Control+End");
    await editor.page.keyboard.type(text);
  };

  await append(first, " red");
  await first.saved();
  await append(second, " yellow");
  await page.getByText("This entry was changed elsewhere.").waitFor();
  await second.press("Post to Weblog");
  await soon(() => page.locator(".diff-text").allTextContents()).toEqual(["They are red", "They are yellow"]);
  await append(second, " and tall");
  await second.saved();
  expect(await texts(site)()).toEqual(["<p>They are red</p>"]);
  await page.getByRole("button", { name: "Keep Mine" }).dblclick();
  await page.getByText("Your entry is published.").waitFor();
  expect(await texts(site)()).toEqual(["<p>They are yellow and tall</p>"]);

  await page.getByRole("link", { name: "Revisions" }).click();
  await page.locator("del", { hasText: "red" }).waitFor();
  await second.press("Restore This Revision");
  await page.locator(".surface").getByText("They are red").waitFor();
  expect(await site.visitor.read("/page/ada")).toContain("They are red");
});
