import { TOTP } from "otpauth";
import sharp from "sharp";
import { expect } from "vitest";
import { admit } from "../../src/accounts/check-login.js";
import { checkClientLogin } from "../../src/accounts/client-login.js";
import { HOUR, MINUTE } from "../../src/platform/clock.js";
import { siteWithMail } from "../support/mail.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const isLoggedIn = async (visitor) => (await visitor.open("/editor")).url === "/editor";

const clientGetsIn = (site, password) =>
  checkClientLogin(site.parts, { username: "ada", password }).then(Boolean, () => false);

const newAppPassword = async (user, name) =>
  (await user.submit("/editor/security", "Create Password", { name, passwordForClient: PASSWORD })).texts(
    ".secret",
  )[0];

test("a reset link tells nothing about who has an account, expires, and works once", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const ada = await site.user("ada");
  const appPassword = await newAppPassword(ada, "Laptop");
  expect(await newMails()).toMatchObject([{ subject: "Your account at Platen was changed" }]);
  const ask = (account) => site.visitor.submit("/login/forgot", "Mail Me a Link", { account });

  // Each copy of a form has a random key.
  const answerTo = async (account) => (await ask(account)).html.replace(/name="_once" value="[^"]+"/, "");
  expect(await answerTo("ADA@example.org")).toBe(await answerTo("nobody@example.org"));
  const [expired, ...others] = await newMails();
  expect([expired.to, others]).toEqual(["ada@example.org", []]);
  site.clock.advance(HOUR);
  expect((await site.visitor.open(expired.link)).status).toBe(410);

  await ask("ada");
  await ask("ada");
  const [used, spare] = await newMails();
  const form = await site.visitor.open(used.link);
  expect((await site.visitor.submit(form, "Set Password", { password: "short" })).status).toBe(422);
  await site.visitor.submit(form, "Set Password", { password: "a new password" });
  expect((await site.visitor.submit(form, "Set Password", { password: "yet another" })).text).toContain(
    "already been used",
  );
  expect((await site.visitor.open(spare.link)).status).toBe(410);

  expect(await isLoggedIn(ada)).toBe(false);
  // A login that had checked the old password a moment earlier is shut out too.
  await expect(admit(site.parts, ada.user)).rejects.toMatchObject({ kind: "unauthenticated" });
  expect(await clientGetsIn(site, appPassword)).toBe(false);
  expect((await ada.logIn("ada", "a new password")).text).toContain("Logged in as ada");

  expect(await newMails()).toMatchObject([{ subject: "Your account at Platen was changed" }]);
  await ask("ada@example.org");
  const [toOldAddress] = await newMails();
  await ada.submit("/editor/profile", "Change Address", {
    email: "new@example.org",
    passwordForEmail: "a new password",
  });
  expect((await site.visitor.open(toOldAddress.link)).status).toBe(410);
});

async function turnOnTwoFactor(site, user) {
  const form = await user.open("/editor/security/two-factor");
  const app = new TOTP({ secret: form.texts(".secret")[0].replaceAll(" ", "") });
  const code = () => app.generate({ timestamp: +site.clock.now() });
  const refused = await user.submit(form, "Turn On", { code: "abc", currentPassword: PASSWORD });
  expect(refused.text).toContain("That code is wrong");
  const page = await user.submit(refused, "Turn On", { code: code(), currentPassword: PASSWORD });
  return { form, code, recoveryCodes: page.texts(".recovery-code") };
}

const logInWith = async (site, code) => {
  const visitor = site.newVisitor();
  return (await visitor.submit(await visitor.logIn("ada"), "Login", { code })).text;
};

test("with two-factor login a password is not enough, and each code works once", async ({ site }) => {
  const ada = await site.user("ada");
  const { form, code, recoveryCodes } = await turnOnTwoFactor(site, ada);
  const qrCode = form.all("img").at(-1).attribs.src.split(",")[1];
  expect((await sharp(Buffer.from(qrCode, "base64")).metadata()).format).toBe("svg");

  const askedForCode = await site.visitor.logIn("ada");
  expect(await isLoggedIn(site.visitor)).toBe(false);
  expect(await logInWith(site, code())).toContain("This code has been used");
  site.clock.advance(MINUTE);
  expect(await logInWith(site, code().replace(/.../, "$& "))).toContain("Logged in as ada");
  expect(await logInWith(site, code())).toContain("This code has been used");
  expect(await logInWith(site, recoveryCodes[0].toUpperCase())).toContain("have 9 left");
  expect(await logInWith(site, recoveryCodes[0])).toContain("That code is wrong");
  site.clock.advance(10 * MINUTE);
  expect((await site.visitor.submit(askedForCode, "Login", { code: code() })).text).toContain(
    "took too long",
  );

  expect(await clientGetsIn(site, PASSWORD)).toBe(false);
  const appPassword = await newAppPassword(ada, "Laptop");
  expect(await clientGetsIn(site, appPassword)).toBe(true);
  expect((await site.visitor.logIn("ada", appPassword)).status).toBe(401);
  expect(await ada.read("/editor/security")).toContain("Last used May 1, 2030");
  await ada.submit("/editor/security", "Revoke");
  expect(await clientGetsIn(site, appPassword)).toBe(false);

  await ada.submit("/editor/security", "New Recovery Codes", { currentPassword: PASSWORD });
  expect(await logInWith(site, recoveryCodes[1])).toContain("That code is wrong");
  expect((await ada.submit("/editor/security", "Turn Off", { currentPassword: "a guess" })).status).toBe(422);
  await ada.submit("/editor/security", "Turn Off", { currentPassword: PASSWORD });
  expect((await site.visitor.logIn("ada")).text).toContain("Logged in as ada");
});

test("wrong codes are limited, and the operator can let a locked-out user back in", async ({ site }) => {
  const { recoveryCodes } = await turnOnTwoFactor(site, await site.user("ada"));
  let page = await site.visitor.logIn("ada");
  for (let attempt = 0; attempt < 10; attempt++)
    page = await site.visitor.submit(page, "Login", { code: "wrong" });
  expect(await logInWith(site, recoveryCodes[0])).toContain("Too many attempts");

  expect((await platen(["user", "clear-2fa", "ada"], site.env)).status).toBe(0);
  expect((await site.visitor.logIn("ada")).text).toContain("Logged in as ada");
});

test("a user sees their own sessions, and ends one or all the others", async ({ site }) => {
  const ada = await site.user("ada");
  const bo = await site.user("bo");
  const phone = site.newVisitor();
  const desk = site.newVisitor();
  phone.headers["User-Agent"] =
    "Mozilla/5.0 (Linux; Android 15) AppleWebKit/537.36 Chrome/140.0 Mobile Safari/537.36";
  await phone.logIn("ada");
  const page = await ada.open("/editor/security");
  expect(page.texts(".device")).toEqual(["Unknown browser", "Chrome, Android"]);
  await desk.logIn("ada");

  await bo.submit(page, "End Session", { _token: (await bo.open("/logout")).token });
  expect(await isLoggedIn(phone)).toBe(true);
  await ada.submit(page, "End Session");
  expect(await Promise.all([ada, phone, desk].map(isLoggedIn))).toEqual([true, false, true]);
  await ada.submit(page, "End All Other Sessions");
  expect(await Promise.all([ada, desk, bo].map(isLoggedIn))).toEqual([true, false, true]);
});

test("an application password takes the account's password, and Change Password offers to revoke it", async ({
  site,
}) => {
  const ada = await site.user("ada");
  expect((await ada.open("/editor/profile")).form("Change Password").fields.has("revokeAppPasswords")).toBe(
    false,
  );
  const guess = await ada.submit("/editor/security", "Create Password", {
    name: "Mine",
    passwordForClient: "a guess",
  });
  expect([guess.status, await site.parts.db("appPasswords")]).toEqual([422, []]);
  expect(guess.form("Create Password").fields.get("name")).toBe("Mine");

  const appPassword = await newAppPassword(ada, "Laptop");
  const change = (values) =>
    ada.submit("/editor/profile", "Change Password", {
      currentPassword: PASSWORD,
      password: PASSWORD,
      ...values,
    });
  await change({ revokeAppPasswords: false });
  expect(await clientGetsIn(site, appPassword)).toBe(true);
  expect((await change({})).text).toContain("1 application password is revoked");
  expect(await clientGetsIn(site, appPassword)).toBe(false);
});
