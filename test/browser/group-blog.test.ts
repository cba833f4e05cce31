import { expect } from "vitest";
import { test } from "../support/browser.js";

test("a limited blogger is invited, is sent back once, and is published", async ({ site, openBrowser }) => {
  const ada = await site.blogger("ada", { weblog: "garden", title: "The Garden" });
  const admin = await openBrowser(ada);
  const writer = await openBrowser(await site.user("robin", { fullName: "Robin Bow" }));
  const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
  const sees = (page, text) => page.getByText(text).first().waitFor();

  await admin.goto(ada.editor("members"));
  await admin.getByLabel("Username").pressSequentially("ro");
  const suggestion = admin.locator("#username-suggestions option");
  expect(await suggestion.textContent()).toBe("Robin Bow");
  await admin.getByLabel("Username").fill(await suggestion.getAttribute("value"));
  await admin.getByLabel("Limited").check();
  await press(admin, "Send Invitation");
  await sees(admin, "robin is invited");

  await writer.goto("/editor/start");
  await press(writer, "Accept");
  await writer.getByRole("link", { name: "New Entry" }).click();
  await writer.getByLabel("Title", { exact: true }).fill("Tulips");
  expect(await writer.getByRole("button", { name: "Post to Weblog" }).count()).toBe(0);
  await press(writer, "Submit for Review");
  await sees(writer, "Submitted for review");

  await admin.goto("/editor/start");
  await admin.getByRole("link", { name: "Review", exact: true }).click();
  await admin.getByLabel("Note to the writer").fill("Which colour?");
  await press(admin, "Send Back");
  await sees(admin, "The entry is sent back");

  await writer.goto("/editor/start");
  await writer.getByRole("link", { name: "Tulips" }).click();
  await sees(writer, "Which colour?");
  await writer.getByLabel("Title", { exact: true }).fill("Black tulips");
  await press(writer, "Submit for Review");
  await sees(writer, "Submitted for review");
  expect(await site.visitor.read("/page/garden")).not.toMatch(/tulips/i);

  await admin.goto("/editor/start");
  await admin.getByRole("link", { name: "Black tulips" }).click();
  await press(admin, "Post to Weblog");
  await sees(admin, "Your entry is published");
  const weblog = await site.visitor.read("/page/garden");
  expect(weblog).toContain("Black tulips");
  expect(weblog).toContain("Robin Bow");
});
