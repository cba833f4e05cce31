import { expect } from "vitest";
import { createAppPassword } from "../../src/accounts/app-passwords.js";
import { checkClientLogin } from "../../src/accounts/client-login.js";
import { DAY } from "../../src/platform/clock.js";
import { NEW_PASSWORD, slipsOn, useSlip } from "../support/first-login.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const create = (root, fields) => root.submit("/admin/users/new", "Create User", fields);

test("a code works once, for its owner, for two weeks, and only to choose a password", async ({ site }) => {
  const root = await site.admin();
  const [ana] = slipsOn(await create(root, { username: "ana" }));
  const [bo] = slipsOn(await create(root, { username: "bo" }));
  expect(ana.code).toMatch(/^[a-z2-9]{4}-[a-z2-9]{4}$/);
  expect(JSON.stringify(await site.parts.db("users"))).not.toMatch(new RegExp(ana.code.replace("-", "-?")));
  await expect(checkClientLogin(site.parts, { username: "ana", password: ana.code })).rejects.toThrow(
    "wrongLogin",
  );

  const child = site.newVisitor();
  expect((await useSlip(child, { ...ana, code: bo.code })).text).toContain("the code is wrong");
  expect((await useSlip(child, ana, { passwordAgain: "tiger lilly 9" })).text).toContain("passwords differ");
  expect((await useSlip(child, ana, { password: ana.code, passwordAgain: ana.code })).text).toContain(
    "not the code",
  );
  // On the login page, in capitals, and with a space for the hyphen.
  const form = await child.logIn("Ana", ana.code.toUpperCase().replace("-", " "));
  expect(form.text).not.toContain("Logged in");
  expect((await child.submit(form, "Set Password", NEW_PASSWORD)).text).toContain("Logged in as ana");
  expect((await useSlip(site.newVisitor(), ana)).text).toContain("the code has been used");

  site.clock.advance(14 * DAY);
  expect((await useSlip(site.newVisitor(), bo)).text).toContain("This code has expired");
});

test("guesses at a code are limited on both pages together, and a reset ends every way in", async ({
  site,
}) => {
  const root = await site.admin();
  const ada = await site.user("ada");
  const client = await createAppPassword(site.parts, await ada.actor(), {
    name: "App",
    passwordForClient: PASSWORD,
  });
  const reset = async () => slipsOn(await root.submit(`/admin/users/${ada.user.id}`, "Reset Password"))[0];
  const first = await reset();
  expect((await ada.open("/editor")).url).toMatch(/^\/login/);
  expect((await ada.logIn("ada")).status).toBe(401);
  await expect(checkClientLogin(site.parts, { username: "ada", ...client })).rejects.toThrow("wrongLogin");

  for (let count = 0; count < 5; count++) {
    await ada.logIn("ada", "aaaa-aaaa");
    await useSlip(ada, { ...first, code: "aaaa-aaaa" });
  }
  expect([(await useSlip(ada, first)).status, (await ada.logIn("ada", first.code)).status]).toEqual([
    429, 429,
  ]);
  const second = await reset();
  expect((await useSlip(ada, first)).status).toBe(422);
  expect((await useSlip(ada, second)).text).toContain("Logged in as ada");
});

test("an address gets an invitation, and an account without one gets no mail until it has one", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const root = await site.admin();
  await create(root, { username: "ana", email: "ana@example.org" });
  const [{ to, link }] = await newMails();
  expect(to).toBe("ana@example.org");
  expect((await site.newVisitor().submit(link, "Set Password", NEW_PASSWORD)).text).toContain(
    "Logged in as ana",
  );
  expect((await site.newVisitor().open(link)).status).toBe(410);

  const bo = await site.user("bo", { email: "", isAdmin: true });
  await site.user("cy", { email: "" });
  await bo.submit("/editor/profile", "Change Password", { currentPassword: PASSWORD, password: PASSWORD });
  await site.visitor.submit("/login/forgot", "Mail Me a Link", { account: "bo" });
  expect((await bo.submit("/admin/configuration", "Send a test mail")).text).toContain(
    "has no email address",
  );
  expect(await site.parts.db("jobs").where({ queue: "mail" })).toEqual([]);
  expect((await site.newVisitor().logIn(" ")).status).toBe(401);
  await bo.submit("/editor/profile", "Change Address", {
    email: "bo@example.org",
    passwordForEmail: PASSWORD,
  });
  expect((await newMails()).map((mail) => mail.to)).toEqual(["bo@example.org"]);
});
