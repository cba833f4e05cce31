import { TOTP } from "otpauth";
import { expect } from "vitest";
import { MINUTE } from "../../src/platform/clock.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

/** A second click: the browser drops the first answer with its cookies, and sends the form again. */
async function clickTwice(person, page, button, values) {
  const cookies = new Map(person.cookies);
  const { action, fields } = page.form(button);
  for (const [name, value] of Object.entries(values)) fields.set(name, value);
  await person.request(action, { method: "POST", body: fields });
  person.cookies = cookies;
  return person.submit(page, button, values);
}

test("Turn On clicked twice shows the recovery codes, and no reload makes new ones", async ({ site }) => {
  const ada = await site.user("ada");
  const page = await ada.open("/editor/security/two-factor");
  const secret = page.form("Turn On").fields.get("_secret").split(".")[0];
  const values = {
    code: new TOTP({ secret }).generate({ timestamp: +site.clock.now() }),
    currentPassword: PASSWORD,
  };
  const codes = (await clickTwice(ada, page, "Turn On", values)).texts(".recovery-code");
  expect(codes).toHaveLength(10);
  expect(await ada.read("/editor")).toContain("Logged in as ada");
  expect((await ada.submit(page, "Turn On", values)).texts(".recovery-code")).toEqual(codes);
  const { answer } = await site.parts.db("sentForms").orderBy("sentAt", "desc").first();
  expect(Buffer.from(answer, "base64").includes(codes[0])).toBe(false);

  const security = await ada.open("/editor/security");
  const renew = () => ada.submit(security, "New Recovery Codes", { currentPassword: PASSWORD });
  const renewed = (await renew()).texts(".recovery-code");
  const { recoveryHashes } = await site.parts.db("users").first();
  expect((await renew()).texts(".recovery-code")).toEqual(renewed);
  site.clock.advance(16 * MINUTE);
  await site.runTask("tidy");
  expect(await site.parts.db("sentForms").whereNotNull("answer")).toEqual([]);
  expect((await renew()).text).toContain("nothing has been repeated");
  expect(await site.parts.db("users").first()).toMatchObject({ recoveryHashes });
});

test("an answer is given again only to its own browser, and only while that login lasts", async ({
  site,
}) => {
  const ada = await site.user("ada");
  const profile = await ada.open("/editor/profile");
  const values = { currentPassword: PASSWORD, password: "a brand new password" };
  const before = new Map(ada.cookies);
  expect((await clickTwice(ada, profile, "Change Password", values)).text).toContain("Logged in as ada");

  const other = site.newVisitor();
  expect((await other.submit(profile, "Change Password", values)).status).toBe(401);
  expect(other.cookies.has("platen_session")).toBe(false);
  await ada.submit("/logout", "Logout");
  ada.cookies = before;
  expect((await ada.submit(profile, "Change Password", values)).status).toBe(401);
});

test("Logout confirmed in two tabs logs out, and holds nothing", async ({ site }) => {
  const ada = await site.user("ada");
  const tabs = [await ada.open("/logout"), await ada.open("/logout")];
  for (const tab of tabs) expect((await ada.submit(tab, "Logout")).text).toContain("You are logged out.");
  expect((await ada.logIn("ada")).url).toBe("/editor");
  expect((await ada.submit(tabs[0], "Logout")).text).toContain("Logged in as ada");
});

test("a form acts again when it holds something else, after a refusal, and after a crash has been told", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const page = await ada.open(ada.editor("bookmarks/new"));
  const save = (name) => ada.submit(page, "Save", { name, url: "https://example.org/" });
  const names = () => site.parts.db("bookmarks").orderBy("id").pluck("name");
  expect((await save("")).status).toBe(422);
  await Promise.all([save("One"), save("One")]);
  await save("Two");
  expect(await names()).toEqual(["One", "Two"]);

  const { db } = site.parts;
  await db("bookmarks").where({ name: "Two" }).delete();
  await db("sentForms").update({ answer: null, workingAt: db.raw("now() - interval '1 minute'") });
  expect((await save("Two")).text).toContain("may or may not have been carried out");
  await save("Two");
  expect(await names()).toEqual(["One", "Two"]);
});
