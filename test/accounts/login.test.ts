import { expect } from "vitest";
import { MINUTE } from "../../src/platform/clock.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const register = (visitor, username, more = {}) =>
  visitor.submit("/register", "Register User", {
    username,
    email: `${username}@example.org`,
    password: PASSWORD,
    ...more,
  });

test("of several who register at once, exactly one becomes the global admin", async ({ site }) => {
  await Promise.all(["ada", "bo", "cy", "di"].map((name) => register(site.newVisitor(), name)));

  const users = await site.parts.db("users");
  expect(users).toHaveLength(4);
  expect(users.filter((user) => user.isAdmin)).toHaveLength(1);
  expect(new Set(users.map((user) => user.passwordHash)).size).toBe(4);
  expect(users[0].passwordHash).toMatch(/^\$argon2id\$/);
});

test("names and addresses match in any letter case, and a refused form comes back as typed", async ({
  site,
}) => {
  await register(site.visitor, "Ada");

  const sameName = await register(site.visitor, "ADA", {
    email: "other@example.org",
    fullName: 'A <b>"Lovelace"',
  });
  expect(sameName.status).toBe(422);
  expect(sameName.text).toContain("Someone already has this username.");
  expect(sameName.form("Register User").fields.get("fullName")).toBe('A <b>"Lovelace"');
  expect(sameName.html).not.toContain(PASSWORD);
  expect((await register(site.visitor, "bo", { email: "ADA@Example.org" })).text).toContain(
    "Another account has this address.",
  );

  expect((await site.newVisitor().logIn("aDA")).text).toContain("Logged in as Ada");
  expect((await site.newVisitor().logIn("ada@EXAMPLE.org")).text).toContain("Logged in as Ada");
});

test("failed logins are limited for a while, and good ones are not counted", async ({ site }) => {
  await site.user("ada");
  for (let attempt = 0; attempt < 12; attempt++)
    expect((await site.newVisitor().logIn("ada")).status).toBe(200);
  for (let attempt = 0; attempt < 10; attempt++)
    expect((await site.visitor.logIn("ada", "wrong")).status).toBe(401);

  const refused = await site.visitor.logIn("ada");
  expect(refused.status).toBe(429);
  expect(refused.text).toContain("try again in 15 minutes");

  site.clock.advance(15 * MINUTE);
  expect((await site.visitor.logIn("ada")).text).toContain("Logged in as ada");
});

test("sign-ups from one address are limited", async ({ site }) => {
  await site.configure({ "limits.signUps": 20 });
  for (let number = 0; number < 20; number++)
    expect((await register(site.visitor, `user${number}`)).status).toBe(200);
  expect((await register(site.visitor, "onemore")).status).toBe(429);
});

test("a login leads to the Main Menu, with one weblog to New Entry, and never off the site", async ({
  site,
}) => {
  await site.user("bo");
  const ada = await site.blogger("ada");

  expect((await site.newVisitor().logIn("bo")).url).toBe("/editor");
  expect((await site.newVisitor().logIn("ada")).url).toBe(ada.editor("entries/new"));

  const credentials = { username: "ada", password: PASSWORD };
  expect((await site.newVisitor().submit(ada.editor("settings"), "Login", credentials)).url).toBe(
    ada.editor("settings"),
  );
  for (const next of ["//example.org", "/\\example.org", "https://example.org"]) {
    const page = await site.newVisitor().submit("/login", "Login", { ...credentials, next });
    expect(page.url).toBe(ada.editor("entries/new"));
  }
});

test("logging out ends the session on the server", async ({ site }) => {
  const ada = await site.user("ada");
  const copy = Object.assign(site.newVisitor(), { cookies: new Map(ada.cookies) });

  expect((await ada.submit("/logout", "Logout")).text).toContain("You are logged out.");
  expect((await copy.open("/editor")).url).toMatch(/^\/login/);
});

test("a new password needs the old one, and ends the other sessions", async ({ site }) => {
  const ada = await site.user("ada");
  const elsewhere = site.newVisitor();
  await elsewhere.logIn("ada");
  const change = (currentPassword) =>
    ada.submit("/editor/profile", "Change Password", { currentPassword, password: "a new password" });

  expect((await change("a guess")).text).toContain("That is not your current password.");
  expect((await change(PASSWORD)).text).toContain("Your password is changed");
  expect((await elsewhere.open("/editor")).url).toMatch(/^\/login/);
  expect((await elsewhere.logIn("ada", "a new password")).text).toContain("Logged in as ada");
});

test("a new name in the profile shows at once on the user's entries", async ({ site }) => {
  const ada = await site.blogger("ada");
  await ada.publish({ title: "Hello" });
  await site.visitor.read("/page/ada");

  const saved = await ada.submit("/editor/profile", "Save", {
    fullName: "Ada Lovelace",
    timeZone: "Asia/Tokyo",
  });
  expect(saved.form("Save").fields.get("timeZone")).toBe("Asia/Tokyo");
  expect(await site.visitor.read("/page/ada")).toContain("Ada Lovelace");
});
