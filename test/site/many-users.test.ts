import { expect } from "vitest";
import { createTeam } from "../../src/weblogs/teams/edit-team.js";
import { operator } from "../../src/platform/actor.js";
import { slipsOn } from "../support/first-login.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const names = (site, where = {}) => site.parts.db("users").where(where).orderBy("id").pluck("username");

test("an admin acts on many users at once, on all or none, and never on admins", async ({ site }) => {
  const root = await site.admin();
  const ada = await site.blogger("ada");
  const bo = await site.member("bo", ada.weblog, "author");
  const cy = await site.blogger("cy");
  const act = (button, ...people) =>
    root.submit("/admin/users", button, { ids: people.map(({ user }) => user.id) });

  expect((await act("Disable", root, ada, cy)).text).toMatch(/Done for 2 users.*1 user was passed over/);
  expect(await names(site, { disabled: true })).toEqual(["ada", "cy"]);
  await root.submit("/admin/users?q=cy", "Enable", { all: true });
  expect(await names(site, { disabled: true })).toEqual(["ada"]);

  const question = await act("Reset Passwords", bo, cy);
  expect(question.text).toContain("ends the password and the logins of 2 users: bo, cy");
  expect(await names(site, { passwordHash: null })).toEqual([]);
  const insist = (page) => root.submit(page, page.texts("button.danger")[0]);
  expect(slipsOn(await insist(question)).map(({ username }) => username)).toEqual(["bo", "cy"]);

  await site.parts.db("users").where({ username: "cy" }).update({ username: "aaron", fullName: "=1+1" });
  expect((await root.open("/admin/users/csv")).html).toContain("\r\naaron,'=1+1,cy@example.org,");
  expect((await insist(await act("Delete", cy, ada))).text).toContain("ada would be left without an admin");
  expect(await names(site)).toHaveLength(4);
  const last = await act("Delete", ada, bo, cy);
  expect(last.text).toContain(
    "deletes 2 weblogs with no other member, with all entries, comments and files: ada, cy",
  );
  await insist(last);
  expect([await names(site), await site.parts.db("weblogs")]).toEqual([["root"], []]);
});

test("users download their data and delete their account, and take nothing of others along", async ({
  site,
}) => {
  const root = await site.admin();
  const ada = await site.blogger("ada");
  const bo = await site.blogger("bo");
  const { db } = site.parts;
  await db("members").insert({ weblogId: bo.weblog.id, userId: ada.user.id, role: "author" });
  for (let count = 0; count < 51; count++) await ada.saveDraft({ title: `Draft ${count}` });
  await bo.saveDraft({ title: "Not hers" });
  ada.weblog = bo.weblog;
  await ada.publish({ title: "A guest's entry" });

  const download = await ada.open("/editor/profile/data");
  expect(download.json.profile).toMatchObject({ username: "ada", email: "ada@example.org" });
  expect(download.json.entries).toHaveLength(52);
  expect(download.html).not.toMatch(/Not hers|argon2/);

  const remove = (person, fields) =>
    person.submit("/editor/profile/delete", "Delete My Account", { currentPassword: PASSWORD, ...fields });
  expect((await remove(root)).text).toContain("last global admin");
  expect((await remove(bo)).text).toContain("bo would be left without an admin");
  expect((await remove(ada, { deleteWeblogs: true, currentPassword: "guess" })).status).toBe(422);
  expect((await remove(ada)).text).toContain("Tick this");
  const team = await createTeam(site.parts, operator, { name: "5B", leader: "ada" });
  expect((await remove(ada, { deleteWeblogs: true })).text).toContain("5B would be left without a leader");
  await db("teamMembers").insert({ teamId: team.id, userId: bo.user.id, role: "leader" });
  expect((await remove(ada, { deleteWeblogs: true })).text).toContain("Your account is deleted");
  expect([await names(site), await db("weblogs").pluck("handle")]).toEqual([["root", "bo"], ["bo"]]);
  expect(await site.visitor.read("/page/bo")).toMatch(/A guest's entry.*ada/);

  await site.configure({ "users.mayDeleteAccount": false });
  expect(await bo.read("/editor/profile/delete")).toContain("Only the site’s admin");
});
