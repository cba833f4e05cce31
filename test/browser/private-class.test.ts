import { expect } from "vitest";
import { test } from "../support/browser.js";
import { NEW_PASSWORD } from "../support/first-login.js";

const NAMES = ["Ana", "Bo", "Chloé", "Dara", "Emil", "Femi"].flatMap((first) =>
  ["Ruiz", "Li", "Öztürk", "O'Neil", "van Dijk"].map((last) => `${first} ${last}`),
);

const press = (page, name, role = "button") => page.getByRole(role, { name, exact: true }).click();

test("a teacher goes from a pasted list to a pupil's first entry, which only the class reads", async ({
  site,
  openBrowser,
}) => {
  await site.admin();
  await site.configure({ "teams.whoMayCreate": "everyone" });
  const teacher = await openBrowser(await site.user("teacher"));
  await site.configure({ "users.registration": "closed" });

  await teacher.goto("/editor");
  await press(teacher, "Create Team", "link");
  await teacher.getByLabel("Name", { exact: true }).fill("Class 5B");
  await teacher.getByLabel("Entries wait for a leader’s approval").check();
  await press(teacher, "Create Team");
  await press(teacher, "Add a List of People", "link");
  await teacher.locator("#list").fill(NAMES.join("\n"));
  await press(teacher, "Preview");
  await press(teacher, "Add These People");
  await teacher.locator(".slip-code").nth(29).waitFor();
  const usernames = await teacher.locator(".slip-username").allInnerTexts();
  const codes = await teacher.locator(".slip-code").allInnerTexts();
  expect([usernames[0], new Set(usernames).size]).toEqual(["ana.ruiz", 30]);

  async function pupil(index) {
    const page = await openBrowser(site.newVisitor());
    await page.goto("/login/first");
    for (const [name, value] of Object.entries({
      username: usernames[index],
      code: codes[index],
      ...NEW_PASSWORD,
    }))
      await page.locator(`[name=${name}]`).fill(value);
    await press(page, "Set Password");
    await page.getByText(`Logged in as ${usernames[index]}`).waitFor({ state: "attached" });
    return page;
  }
  const ana = await pupil(0);
  await press(ana, "New Entry", "link");
  await ana.getByLabel("Title", { exact: true }).fill("My hamster");
  await ana.locator(".ProseMirror").first().pressSequentially("He sleeps all day.");
  await press(ana, "Submit for Review");
  await ana.locator(".notice").first().waitFor();
  const classmate = await pupil(29);
  const address = "/page/ana-ruiz/entry/my-hamster";
  expect((await classmate.goto(address)).status()).toBe(404);

  await teacher.goto("/editor");
  await press(teacher, "Class 5B", "link");
  await teacher.getByRole("link", { name: "To approve" }).click();
  await press(teacher, "Approve and Publish");
  await teacher.getByText("is published").waitFor();

  await classmate.goto(address);
  expect(await classmate.locator("article").innerText()).toContain("He sleeps all day.");
  const stranger = await openBrowser(site.visitor);
  await stranger.goto(address);
  expect(new URL(stranger.url()).pathname).toBe("/login");
  expect(await stranger.content()).not.toContain("sleeps");
});
