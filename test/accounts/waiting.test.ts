import { expect } from "vitest";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";

const register = (site, username, more = {}) =>
  site.visitor.submit("/register", "Register User", {
    username,
    email: `${username}@example.org`,
    password: PASSWORD,
    ...more,
  });

async function confirmingSite(startSite) {
  const made = await siteWithMail(startSite);
  const root = await made.site.admin();
  await made.site.configure({ "users.registration": "confirmation" });
  return { ...made, root };
}

test("a mistyped address is mended by whoever knows the password, or by an admin", async ({ startSite }) => {
  const { site, root, newMails } = await confirmingSite(startSite);
  const { visitor } = site;
  const welcome = await register(site, "ada", { email: "ada@exmple.org" });
  expect(welcome.text).toContain("ada@exmple.org");
  const [astray] = await newMails();
  const address = welcome.link("Correct your address");
  expect((await visitor.logIn("ada")).link("Correct your address")).toBe(address);

  const mend = (fields) =>
    visitor.submit(address, "Mail Me a Link", { username: "ada", password: PASSWORD, ...fields });
  expect((await mend({ email: "thief@example.org", password: "a guess" })).status).toBe(401);
  expect((await mend({ email: "root@example.org" })).text).toContain("Another account has this address");
  expect((await mend({ username: "root", email: "x@example.org" })).text).toContain("waits for no link");
  expect((await register(site, "ada", { password: "another guess" })).text).toContain(
    "already has this username",
  );
  expect(await newMails()).toEqual([]);

  await mend({ email: "ada@exampel.org" });
  expect(await newMails()).toMatchObject([{ to: "ada@exampel.org" }]);
  expect((await visitor.open(astray.link)).status).toBe(410);
  await root.submit("/admin/users/2", "Save", { email: "ada@example.com" });
  expect(await newMails()).toMatchObject([
    { to: "ada@example.com", link: expect.stringContaining("confirm") },
  ]);
  await register(site, "ada");
  const [mail, ...others] = await newMails();
  expect([mail.to, others]).toEqual(["ada@example.org", []]);
  await visitor.submit(mail.link, "Confirm");
  expect((await visitor.logIn("ada")).text).toContain("Logged in as ada");
});

test("a link lets nobody past a stricter mode, and a disabled user is not approved", async ({
  startSite,
}) => {
  const { site, root, newMails } = await confirmingSite(startSite);
  const { visitor } = site;
  for (const name of ["ada", "bo", "cy"]) await register(site, name);
  await visitor.submit("/login/forgot", "Mail Me a Link", { account: "bo" });
  const mails = await newMails();
  const linkOf = (name, purpose) =>
    mails.find(({ to, link }) => to.startsWith(name) && link.includes(purpose)).link;

  for (const [name, mode, purpose, button] of [
    ["ada", "approval", "confirm", "Confirm"],
    ["bo", "approval", "reset", "Set Password"],
    ["cy", "closed", "confirm", "Confirm"],
  ]) {
    await site.configure({ "users.registration": mode });
    const { text } = await visitor.submit(linkOf(name, purpose), button, { password: PASSWORD });
    expect(text).toContain("waiting for the approval");
    expect(text).not.toContain("Log in with it now");
    expect((await visitor.logIn(name)).status).toBe(403);
    expect((await newMails()).at(-1)).toMatchObject({
      to: "root@example.org",
      subject: `${name} asks to join Platen`,
    });
  }

  await root.submit("/admin/users/2", "Save", { disabled: true });
  const refused = await root.submit("/admin/users/2", "Approve");
  expect(refused.text).toContain("ada is disabled");
  expect(refused.text).not.toContain("can now log in");
  expect(await newMails()).toEqual([]);
  await root.submit("/admin/users/2", "Save", { disabled: false });
  expect((await root.submit("/admin/users/2", "Approve")).text).toContain("ada can now log in");
  expect(await newMails()).toMatchObject([{ to: "ada@example.org" }]);
});

test("a sign-up that fills the hidden field counts against the limit", async ({ site }) => {
  await site.configure({ "limits.signUps": 20 });
  for (let count = 0; count < 20; count++) await register(site, "bot", { homepage: "x" });
  expect((await register(site, "bot", { homepage: "x" })).status).toBe(429);
});
