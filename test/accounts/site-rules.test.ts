import { TOTP } from "otpauth";
import { expect } from "vitest";
import { createAppPassword } from "../../src/accounts/app-passwords.js";
import { checkClientLogin } from "../../src/accounts/client-login.js";
import { slipsOn, useSlip } from "../support/first-login.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

test("required two-factor login closes every way in, and everyone can set it up", async ({ site }) => {
  const root = await site.admin();
  const ada = await site.blogger("ada", { visibility: "members" });
  const app = await createAppPassword(site.parts, await ada.actor(), {
    name: "App",
    passwordForClient: PASSWORD,
  });
  const asClient = (password) => checkClientLogin(site.parts, { username: "ada", password });
  const isIn = async (person) => (await person.open("/editor")).url === "/editor";
  function setUp(person, page, fields = {}) {
    const secret = page.texts(".secret")[0].replaceAll(" ", "");
    const code = new TOTP({ secret }).generate({ timestamp: +site.clock.now() });
    return person.submit(page, "Turn On", { code, ...fields });
  }

  const saved = await root.submit("/admin/configuration", "Save", { "users.requireTwoFactor": "admins" });
  expect(saved.text).toContain("This account needs two-factor login");
  expect([await isIn(root), await isIn(ada)]).toEqual([false, true]);
  const offer = await root.logIn("root");
  const refused = await setUp(root, offer, { code: "000000" });
  expect([refused.status, refused.texts(".secret"), await isIn(root)]).toEqual([
    422,
    offer.texts(".secret"),
    false,
  ]);
  expect((await setUp(root, refused)).texts(".recovery-code")).toHaveLength(10);
  expect(await isIn(root)).toBe(true);
  // Whoever had the password before cannot put their own app in its place.
  const stranger = site.newVisitor();
  const late = offer.form("Turn On").fields;
  late.set("_token", (await stranger.open("/login")).token);
  late.delete("_once");
  expect((await stranger.open("/login/two-factor", { method: "POST", body: late })).text).toContain(
    "took too long",
  );

  const body = new URLSearchParams({ _token: (await root.open("/logout")).token, currentPassword: PASSWORD });
  expect((await root.open("/editor/security/two-factor/off", { method: "POST", body })).status).toBe(409);
  const moved = await setUp(root, await root.open("/editor/security/two-factor"), {
    currentPassword: PASSWORD,
  });
  expect(moved.texts(".recovery-code")).toHaveLength(10);

  const headers = { Authorization: `Basic ${btoa(`ada:${app.password}`)}` };
  const reads = async () => [
    (await ada.request("/page/ada")).status === 200,
    (await stranger.request("/atom/ada", { headers })).status === 200,
  ];
  expect(await reads()).toEqual([true, true]);
  await site.configure({ "users.requireTwoFactor": "everyone" });
  expect(await reads()).toEqual([false, false]);
  expect(await isIn(ada)).toBe(false);
  for (const password of [PASSWORD, app.password])
    await expect(asClient(password)).rejects.toThrow("setUpFirst");
  await setUp(ada, await ada.logIn("ada"));
  expect((await asClient(app.password)).username).toBe("ada");

  // A new code gets round neither the rule nor a second factor that is set up.
  const [bo] = slipsOn(await root.submit("/admin/users/new", "Create User", { username: "bo" }));
  const [again] = slipsOn(await root.submit(`/admin/users/${ada.user.id}`, "Reset Password"));
  for (const slip of [bo, again]) {
    const visitor = site.newVisitor();
    expect((await useSlip(visitor, slip)).texts("h1")).toEqual(["Two-factor login"]);
    expect(await isIn(visitor)).toBe(false);
  }
});

test("sign-up can be limited to mail domains, whose addresses must then be proved", async ({ startSite }) => {
  const { site, newMails } = await siteWithMail(startSite);
  await site.admin();
  await expect(site.configure({ "users.mailDomains": "https://school.example" })).rejects.toThrow(
    "invalidDomains",
  );
  await site.configure({ "users.mailDomains": "@School.example, staff.example" });
  const fields = { username: "ada", password: PASSWORD };
  const register = (email) => site.visitor.submit("/register", "Register User", { ...fields, email });

  for (const email of ["ada@elsewhere.example", "ada@myschool.example", "ada@school.example.org"])
    expect((await register(email)).text).toContain("only addresses at school.example, staff.example");
  await register("ada@SCHOOL.example");
  expect((await site.visitor.logIn("ada")).text).toContain("confirm your email address");
  expect((await register("ada@elsewhere.example")).status).toBe(422);
  await site.visitor.submit((await newMails())[0].link, "Confirm");
  expect((await site.visitor.logIn("ada")).text).toContain("Logged in as ada");
});

test("the admin says who may create weblogs, and creates one for a user", async ({ site }) => {
  const root = await site.admin();
  const ada = await site.user("ada");
  const form = await ada.open("/editor/create-weblog");
  await site.configure({ "users.whoMayCreateWeblogs": "leaders" });
  expect(await ada.read("/editor/create-weblog")).toContain("you cannot create weblogs");
  const fields = { title: "Garden", handle: "garden" };
  expect((await ada.submit(form, "Create Weblog", fields)).text).toContain("you cannot create weblogs");
  await root.submit(`/admin/users/${ada.user.id}`, "Create Weblog", fields);
  expect(await site.parts.db("members").select("userId", "role")).toEqual([
    { userId: ada.user.id, role: "admin" },
  ]);
});
