import { expect } from "vitest";
import { saveEntry } from "../../src/entries/save-entry.js";
import { siteWithMail } from "../support/mail.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { filesOnDisk, picture, sendFiles } from "../uploads/files.js";

const rolesIn = async (site) =>
  Object.fromEntries(
    (await site.parts.db("members").join("users", "id", "userId")).map(({ username, role }) => [
      username,
      role,
    ]),
  );

const invite = (admin, username, role = "author") =>
  admin.submit(admin.editor("members"), "Send Invitation", { username, role });

test("invitations are found by name, then accepted, declined or withdrawn", async ({ site }) => {
  const ada = await site.blogger("ada", { title: "The Garden" });
  const bo = await site.user("bo", { fullName: "Robin Bow", email: "secret@example.org" });
  const cy = await site.user("cy");
  const suggest = async (q) =>
    (await ada.open(ada.editor(`members/suggestions?${new URLSearchParams({ q })}`))).json;
  expect(await suggest("ROB")).toEqual([{ value: "bo", label: "Robin Bow" }]);
  for (const typed of ["secret", "ada", "%", "_", ""]) expect(await suggest(typed)).toEqual([]);
  expect((await invite(ada, "secret@example.org")).text).toContain("not an email address");
  expect((await invite(ada, "ada")).text).toContain("already a member");

  expect((await invite(ada, "BO", "limited")).text).toContain("No mail went out");
  expect((await invite(ada, "bo")).text).toContain("already invited");
  expect((await bo.open(ada.editor("entries"))).status).toBe(404);
  const menu = await bo.open("/editor/start");
  expect(menu.text).toContain("You are invited to join The Garden");
  expect((await cy.submit(menu, "Accept", { _token: (await cy.open("/logout")).token })).text).toContain(
    "no longer open",
  );
  await bo.submit(menu, "Accept", { role: "admin" });

  await invite(ada, "cy");
  await cy.submit("/editor", "Decline");
  await invite(ada, "cy");
  const stale = await cy.open("/editor");
  await ada.submit(ada.editor("members"), "Withdraw");
  expect((await cy.submit(stale, "Accept")).text).toContain("no longer open");
  expect(await rolesIn(site)).toEqual({ ada: "admin", bo: "limited" });
});

test("a weblog keeps an admin, and those who leave keep their byline and author page", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bo = await site.member("bo", ada.weblog, "author");
  const root = await site.admin();
  await bo.submit("/editor/profile", "Save", { fullName: "Robin Bow" });
  await bo.publish({ title: "By Robin" });
  await ada.publish({ title: "By Ada" });
  const set = (admin, person, role) =>
    admin.submit(ada.editor("members"), "Save", { [`role-${person.user.id}`]: role });

  expect((await set(ada, ada, "author")).text).toContain("cannot change your own permissions");
  expect((await set(root, ada, "remove")).text).toContain("would be left without an admin");
  expect((await ada.submit(ada.editor("resign"), "Resign")).text).toContain("would be left without an admin");

  await set(ada, bo, "admin");
  const forms = await Promise.all([ada, bo].map((each) => each.open(each.editor("resign"))));
  await Promise.all([ada, bo].map((each, index) => each.submit(forms[index], "Resign")));
  expect(Object.values(await rolesIn(site))).toEqual(["admin"]);

  for (const name of ["ada", "bo"]) await platen(["member", "add", "ada", name, "--role", "admin"], site.env);
  await ada.submit(ada.editor("members"), "Save", { [`role-${bo.user.id}`]: "remove" });
  expect(await rolesIn(site)).toEqual({ ada: "admin" });
  expect((await bo.open(ada.editor("entries"))).status).toBe(404);

  const authorPage = await site.visitor.open("/page/ada/authors/bo");
  expect(authorPage.texts(".entry-title")).toEqual(["By Robin"]);
  expect(authorPage.text).toContain("Robin Bow");
  for (const name of ["root", "bo@example.org", "nobody"])
    await site.get(`/page/ada/authors/${name}`).expect(404);
  expect((await root.open("/admin/audit-log?q=bo")).texts(".action")).toEqual(
    expect.arrayContaining(["Removed bo from ada", "Added bo to ada as an admin", "Made bo an admin of ada"]),
  );
});

test("a limited blogger's entry goes to the authors, comes back with a note, and is published", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const ada = await site.blogger("ada");
  const bo = await site.member("bo", ada.weblog, "author");
  const cy = await site.member("cy", ada.weblog, "limited");
  await site.member("di", ada.weblog, "limited");

  const entry = await cy.publish({ title: "Tulips\r\nBcc: eve@example.org" });
  await cy.save({ id: entry.id, text: "Second thoughts" });
  const mails = await newMails();
  expect(mails.map(({ to }) => to)).toEqual(["ada@example.org", "bo@example.org"]);
  expect(mails[0].subject).toBe("For review in ada: Tulips Bcc: eve@example.org");
  expect((await bo.open("/editor/start")).text).toContain("1 entry waits for review");
  expect(await cy.read("/editor")).not.toContain("for review");
  await site.get(entry.url).expect(404);

  const review = await bo.open(mails[1].link);
  await bo.submit(review, "Send Back", { note: "Name the <b>varieties</b>" });
  expect(await newMails()).toMatchObject([
    { to: "cy@example.org", text: expect.stringContaining("Name the <b>") },
  ]);
  for (const path of ["/editor", entry.editUrl])
    expect(await cy.read(path)).toContain("Name the <b>varieties</b>");
  const late = await bo.submit(review, "Send Back", { note: "One more thing" });
  expect(late.text).toMatch(/no longer waiting for review.*One more thing/);

  await cy.submit(entry.editUrl, "Submit for Review");
  expect(await newMails()).toHaveLength(2);
  expect(await cy.read("/editor")).not.toContain("varieties");
  await bo.submit(entry.editUrl, "Post to Weblog");
  const [told] = await newMails();
  expect(told.to).toBe("cy@example.org");
  expect(await site.visitor.read(told.link)).toContain("Second thoughts");
  await expect(cy.save({ id: entry.id, text: "Changed" })).rejects.toMatchObject({ kind: "forbidden" });

  const imported = { title: "From an import", status: "pending" };
  await saveEntry(site.parts, await ada.actor(), ada.weblog, imported, { quiet: true });
  expect(await newMails()).toEqual([]);
});

test("deleting a weblog asks for its handle, and takes its files but no one else's", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bo = await site.blogger("bo");
  for (const each of [ada, bo]) await sendFiles(each, { "rose.png": await picture(4, 4).png().toBuffer() });
  await ada.publish({ title: "Roses" });
  expect(await site.visitor.read("/")).toContain("Roses");
  const links = (await ada.open(ada.editor("settings"))).all("a");
  const page = links.find(({ attribs }) => attribs.href === ada.editor("settings/delete")).attribs.href;

  expect((await ada.submit(page, "Delete Weblog", { handle: "bo" })).status).toBe(422);
  expect((await ada.submit(page, "Delete Weblog", { handle: "ada" })).text).toContain("ada is deleted");
  expect(await site.visitor.read("/")).not.toContain("Roses");
  for (const path of ["/page/ada", "/resources/ada/rose.png"]) await site.get(path).expect(404);
  await site.runTask("uploads-remove");
  expect(filesOnDisk(site)).toHaveLength(1);
  await site.get("/resources/bo/rose.png").expect(200);
});
