import { expect } from "vitest";
import { DAY } from "../../src/platform/clock.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const register = (visitor, username, more = {}, form = "/register") =>
  visitor.submit(form, "Register User", {
    username,
    email: `${username}@example.org`,
    password: PASSWORD,
    ...more,
  });

const usernames = (site) => site.parts.db("users").orderBy("id").pluck("username");

test("closed and external registration take only the site's first user, and a bot gets no account", async ({
  site,
}) => {
  const form = await site.visitor.open("/register");
  expect((await register(site.visitor, "bot", { homepage: "https://example.org" })).status).toBe(200);
  expect((await site.visitor.open("/")).link("Register")).toBe("/register");
  await site.configure({ "users.registration": "closed" });
  await register(site.visitor, "first");

  for (const path of ["/", "/login"])
    expect((await site.visitor.open(path)).html).not.toContain('"/register"');
  expect((await site.visitor.open("/register")).text).toContain("does not take registrations");
  expect((await register(site.visitor, "late", {}, form)).status).toBe(403);

  await site.configure({ "users.registration": "external" });
  expect((await site.visitor.open("/register")).status).toBe(403);
  await site.configure({ "users.registrationUrl": "https://accounts.example/join" });
  expect((await site.visitor.request("/register")).headers.get("location")).toBe(
    "https://accounts.example/join",
  );
  expect((await register(site.visitor, "late", {}, form)).status).toBe(403);
  expect(await usernames(site)).toEqual(["first"]);
});

test("where addresses are confirmed, a new account and a new address wait for their link", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  await site.admin();
  await site.configure({ "users.registration": "confirmation" });
  const ada = site.newVisitor();
  expect((await register(ada, "ada")).text).toContain("open the link that we have mailed you");
  await register(site.visitor, "squatter");
  const [stale] = await newMails();

  site.clock.advance(2 * DAY);
  expect((await ada.open(stale.link)).status).toBe(410);
  const refused = await ada.logIn("ada");
  expect(refused.text).toContain("confirm your email address first");
  await ada.submit(refused.link("Send the link again"), "Mail Me a Link", { account: "ada" });
  const [{ link }] = await newMails();
  await ada.read(link);
  expect((await ada.logIn("ada")).status).toBe(403);
  await ada.submit(link, "Confirm");
  expect((await ada.logIn("ada")).text).toContain("Logged in as ada");

  const change = (passwordForEmail) =>
    ada.submit("/editor/profile", "Change Address", { email: "new@example.org", passwordForEmail });
  expect((await change("a guess")).status).toBe(422);
  expect((await change(PASSWORD)).form("Change Address").fields.get("email")).toBe("ada@example.org");
  const [mail] = await newMails();
  expect(mail.to).toBe("new@example.org");
  expect((await ada.submit(mail.link, "Confirm")).form("Change Address").fields.get("email")).toBe(
    "new@example.org",
  );

  site.clock.advance(6 * DAY);
  await site.runTask("tidy-accounts");
  expect(await usernames(site)).toEqual(["root", "ada"]);
});

test("where accounts are approved, admins are asked and the user is told", async ({ startSite }) => {
  const { site, newMails } = await siteWithMail(startSite);
  const root = await site.admin();
  await site.configure({ "users.registration": "approval" });
  await register(site.visitor, "ada", { awaiting: "", isAdmin: "true" });
  expect((await site.visitor.logIn("ada")).text).toContain("waiting for the approval");
  expect(await root.read("/editor")).toContain("1 new account waits for approval");

  const [request] = await newMails();
  expect(request).toMatchObject({ to: "root@example.org", subject: "ada asks to join Platen" });
  await root.submit(request.link, "Approve");
  expect(await newMails()).toMatchObject([{ to: "ada@example.org" }]);
  expect((await site.visitor.logIn("ada")).text).toContain("Logged in as ada");
  expect((await site.visitor.open("/admin")).status).toBe(403);
});

test("without mail, approval stands in for confirmation and the pages say that no mail goes out", async ({
  site,
}) => {
  const root = await site.admin();
  await site.configure({ "users.registration": "confirmation" });
  expect((await register(site.visitor, "ada")).text).toContain("waiting for the approval");
  expect((await root.submit("/admin/users", "Approve")).text).toContain("No mail went out");
  expect(await site.visitor.read("/login/forgot")).toContain("This site sends no mail");
});
