import { expect } from "vitest";
import { portable, seed, weblogWithEntry } from "../comments/support.js";
import { test } from "../support/browser.js";
import { mailServer } from "../support/loopback-servers.js";

test("a reader replies, the blogger follows the mail and approves, and the reply appears", async ({
  startSite,
  openBrowser,
}) => {
  const inbox = await mailServer();
  const site = await startSite({ SMTP_URL: inbox.url });
  const { ada, entry } = await weblogWithEntry(site);
  await ada.configure({ moderateComments: true });
  await seed(ada, entry, [portable(1, { name: "Cy" })]);

  const reader = await openBrowser(site.visitor);
  await reader.goto(entry.url);
  await reader.getByLabel("Comment", { exact: true }).fill("Are they the red ones?");
  await reader.getByRole("link", { name: "Reply to Cy" }).click();
  await reader.getByRole("heading", { name: "Reply to Cy" }).waitFor();
  await reader.getByLabel("Name").fill("Bo");
  await reader.getByRole("button", { name: "Post Comment" }).click();
  await reader.getByText("Your comment will show once it is approved").waitFor();
  expect(await reader.locator(".comment").count()).toBe(1);

  await site.runTask("mail");
  const mail = inbox.mails.at(-1);
  expect(mail.subject).toContain("Please moderate");
  const blogger = await openBrowser(ada);
  await blogger.goto(/http\S+comments\?entry=\d+/.exec(mail.text)[0]);
  await blogger.getByLabel("This page").check();
  await blogger.getByRole("button", { name: "Approve selected" }).click();
  await blogger.getByText("1 comment approved.").waitFor();

  await reader.goto(entry.url);
  expect(await reader.locator(".depth-1 .comment-text").innerText()).toBe("Are they the red ones?");
  expect(await reader.context().cookies()).toEqual([]);
});
