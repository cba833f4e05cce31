import { expect } from "vitest";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const setting = (site, key) =>
  site.parts.settings.get(site.parts.settings.all.find((each) => each.key === key));

test("an older copy of a user's page changes only the name", async ({ site }) => {
  const root = await site.admin();
  const other = await site.admin("other");
  const bo = await site.user("bo");
  const address = `/admin/users/${bo.user.id}`;
  const older = await root.open(address);
  await bo.submit("/editor/profile", "Change Address", {
    email: "new@example.org",
    passwordForEmail: PASSWORD,
  });
  await other.submit(address, "Save", { disabled: true });
  await root.submit(older, "Save", { fullName: "Robin Bow" });
  expect(await site.parts.db("users").where({ username: "bo" }).first()).toMatchObject({
    fullName: "Robin Bow",
    email: "new@example.org",
    disabled: true,
  });
});

test("two tabs of Configuration both count, also at the same moment, and one field changed twice is shown", async ({
  site,
}) => {
  const root = await site.admin();
  const [one, two, three] = await Promise.all([1, 2, 3].map(() => root.open("/admin/configuration")));
  await Promise.all([
    root.submit(one, "Save", { "users.registration": "closed" }),
    root.submit(two, "Save", { "site.name": "Gardens" }),
  ]);
  expect([setting(site, "users.registration"), setting(site, "site.name")]).toEqual(["closed", "Gardens"]);

  const wish = { "site.name": "Yards", "users.registration": "approval", "site.description": "Green" };
  const conflict = await root.submit(three, "Save", wish);
  expect([conflict.status, setting(site, "site.description")]).toEqual([409, ""]);
  expect(conflict.texts(".their-value")).toEqual(["Gardens", "No, only through User Admin"]);
  expect(Object.fromEntries(conflict.form("Save").fields)).toMatchObject(wish);
  await root.submit(conflict, "Save");
  expect(Object.keys(wish).map((key) => setting(site, key))).toEqual(Object.values(wish));
});

test("a refused form still changes only what its user changed, in Settings and on Members", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const bo = await site.member("bo", ada.weblog, "author");
  const cy = await site.member("cy", ada.weblog, "author");
  const older = await ada.open(ada.editor("settings"));
  await ada.configure({ description: "Bulbs" });
  const refused = await ada.submit(older, "Update Weblog Settings", { title: "Garden", entriesPerPage: 0 });
  await ada.configure({ email: "ada@example.org" });
  await ada.submit(refused, "Update Weblog Settings", { entriesPerPage: 5 });
  expect(await site.parts.db("weblogs").first()).toMatchObject({
    title: "Garden",
    description: "Bulbs",
    email: "ada@example.org",
    entriesPerPage: 5,
  });

  const [one, two, three] = await Promise.all([1, 2, 3].map(() => ada.open(ada.editor("members"))));
  const set = (page, person, role) => ada.submit(page, "Save", { [`role-${person.user.id}`]: role });
  await set(one, bo, "limited");
  await set(two, cy, "remove");
  expect(await site.parts.db("members").orderBy("userId").pluck("role")).toEqual(["admin", "limited"]);
  expect((await set(three, cy, "admin")).text).toContain("was removed after you opened this page");
  expect((await set(three, bo, "admin")).texts(".their-value")).toEqual(["Limited"]);
});
