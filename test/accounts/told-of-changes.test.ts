import { TOTP } from "otpauth";
import { expect } from "vitest";
import { siteWithMail } from "../support/mail.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const recipients = (mails) => mails.map(({ to }) => to);

test("each change to how an account is entered is told to its owner, unless they are disabled", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const root = await site.admin();
  const ada = await site.user("ada");
  const page = `/admin/users/${ada.user.id}`;
  async function expectTold(words, addresses = ["new@example.org"]) {
    const mails = await newMails();
    expect(recipients(mails)).toEqual(addresses);
    for (const { text } of mails) expect(text).toMatch(words);
    return mails[0]?.text;
  }

  const changeAddress = () =>
    ada.submit("/editor/profile", "Change Address", { email: "new@example.org", passwordForEmail: PASSWORD });
  await changeAddress();
  await expectTold(/from ada@example.org to new@example.org/, ["ada@example.org", "new@example.org"]);
  await changeAddress();
  await ada.submit("/editor/profile", "Save", { fullName: "Ada King" });
  await expectTold(/./, []);

  const setUp = await ada.open("/editor/security/two-factor");
  const [secret] = setUp.form("Turn On").fields.get("_secret").split(".");
  const code = new TOTP({ secret }).generate({ timestamp: +site.clock.now() });
  await ada.submit(setUp, "Turn On", { code, currentPassword: PASSWORD });
  await expectTold(/Two-factor login was turned on/);
  await ada.submit("/editor/security", "New Recovery Codes", { currentPassword: PASSWORD });
  await expectTold(/New recovery codes/);
  const created = await ada.submit("/editor/security", "Create Password", {
    name: "Laptop",
    passwordForClient: PASSWORD,
  });
  expect(await expectTold(/“Laptop” was created/)).not.toContain(created.texts(".secret")[0]);
  await root.submit(page, "Turn Off Two-Factor Login");
  await expectTold(/admin root[^]*Two-factor login was turned off/);

  await ada.submit("/editor/profile", "Change Password", {
    currentPassword: PASSWORD,
    password: "second one",
  });
  await expectTold(/password was changed[^]*revoked: Laptop/);
  await site.visitor.submit("/login/forgot", "Mail Me a Link", { account: "ada" });
  await site.visitor.submit((await newMails())[0].link, "Set Password", { password: "third one" });
  await expectTold(/a link[^]*password was changed/);
  // The command does not know of the server's mail.
  await platen(["user", "passwd", "ada"], { ...site.env, SMTP_URL: undefined }, "fourth one\n");
  await expectTold(/operator[^]*password was changed/);

  const password = { password: "fifth one", passwordConfirmation: "fifth one" };
  await root.submit(page, "Save", { ...password, email: "third@example.org" });
  await expectTold(/password was changed[^]*to third@/, ["new@example.org", "third@example.org"]);

  // Neither what was already queued, nor what comes with the disabling.
  await site.visitor.submit("/login/forgot", "Mail Me a Link", { account: "ada" });
  await root.submit(page, "Save", { ...password, disabled: true });
  await expectTold(/./, []);
  await root.submit(page, "Save", { email: "fourth@example.org" });
  await expectTold(/./, []);
});

test("a new password ends a lock-out, and guessing at it is limited anew", async ({ startSite }) => {
  const { site, newMails } = await siteWithMail(startSite);
  const root = await site.admin();
  const ada = await site.user("ada");
  await site.configure({ "limits.guessesFromAddress": 50 });
  const guesser = site.newVisitor();
  const form = await guesser.open("/login");
  const guess = async (username) =>
    (await guesser.submit(form, "Login", { username, password: "guess" })).status;
  async function lockOut(username = "ada") {
    for (let count = 0; count < 10; count++) expect(await guess(username)).toBe(401);
    expect(await guess(username)).toBe(429);
  }
  async function reset(password) {
    await newMails();
    await site.visitor.submit("/login/forgot", "Mail Me a Link", { account: "ada" });
    return (await site.visitor.submit((await newMails())[0].link, "Set Password", { password })).text;
  }

  await lockOut();
  expect(await reset("second one")).toContain("Log in with it now");
  expect((await site.newVisitor().logIn("ada", "second one")).text).toContain("Logged in as ada");
  await lockOut();
  const password = "third one";
  await root.submit(`/admin/users/${ada.user.id}`, "Save", { password, passwordConfirmation: password });
  expect((await site.newVisitor().logIn("ada", password)).text).toContain("Logged in as ada");

  // A reset of one's own must not buy more guesses at others.
  for (const name of ["root", "bo", "cy"]) await lockOut(name);
  expect(await reset("fourth one")).toMatch(/password is set.*15 minutes/);
  expect(await guess("di")).toBe(429);
});
