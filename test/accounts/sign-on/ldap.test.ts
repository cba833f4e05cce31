import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished } from "vitest";
import { checkPassword } from "../../../src/accounts/sign-on/ldap.js";
import { HOUR } from "../../../src/platform/clock.js";
import { test } from "../../support/site.js";
import { PASSWORD } from "../../support/visitor.js";
import { callOf, post } from "../../xmlrpc/calls.js";
import { dnOf, passwordOf, ROOT, slapd } from "./slapd.js";
import { loggedInAs, otherWaysIn, staffRoom } from "./support.js";

async function logIn(site, username, password) {
  const visitor = site.newVisitor();
  const page = await visitor.submit("/login", "Login", { username, password });
  return Object.assign(visitor, { page, name: await loggedInAs(visitor) });
}

test("the directory lets in just those with their own password, and takes over no namesake", async ({
  site,
  skip,
}) => {
  const directory = await slapd(skip);
  await site.user("ada");
  await site.configure(directory.settings);
  const nameFor = async (...typed) => (await logIn(site, ...typed)).name;
  for (const [name, password] of [
    ["bo", ""],
    ["bo", " "],
    ["bo", passwordOf("ada")],
    ...["*", "b*", "bo)(uid=*", "bo\\2a"].map((each) => [each, passwordOf("bo")]),
  ]) {
    expect(await nameFor(name, password), name).toBeUndefined();
    expect(await checkPassword(site.parts, { name }, password), name).toBeUndefined();
  }
  expect([await nameFor("ada", PASSWORD), await nameFor("ADA", passwordOf("ada"))]).toEqual(["ada", "ada2"]);
  await directory.asRoot((client) => client.modifyDN(dnOf("ada"), dnOf("married")));
  expect(await nameFor("married", passwordOf("ada"))).toBe("ada2");
  expect(await post(site, callOf("blogger.getUsersBlogs", "", "married", passwordOf("ada")))).toEqual([]);

  const cy = await site.user("cy");
  const fields = { "passwordFor-ldap": PASSWORD, directoryName: "bo", directoryPassword: passwordOf("bo") };
  await cy.submit("/editor/security/sign-on", "Link Your Account", fields);
  expect(await nameFor("bo", passwordOf("bo"))).toBe("cy");
  for (let count = 0; count < 10; count++) await nameFor(`${" ".repeat(count)}Bo`, "a guess");
  expect((await logIn(site, "bo", passwordOf("bo"))).page.status).toBe(429);
});

test("LDAPS and StartTLS need a certificate that the site trusts", async ({ site, skip }) => {
  const directory = await slapd(skip);
  const root = await site.admin();
  const tried = async (settings) => {
    await site.configure({ ...directory.settings, ...settings });
    return (
      await root.submit("/admin/sign-on", "Test the Directory", {
        username: "ada",
        password: passwordOf("ada"),
      })
    ).text;
  };
  expect(await tried({ "signOn.ldap.url": directory.secureUrl })).toMatch(
    /did not work: self.signed certificate.*is not trusted/,
  );
  const trusted = { "signOn.ldap.certificates": directory.certificate };
  expect(await tried({ ...trusted, "signOn.ldap.url": directory.secureUrl })).toMatch(
    /It works.*cn=staff,dc=test/,
  );
  expect(await tried({ "signOn.ldap.bindDn": ROOT.dn, "signOn.ldap.bindPassword": ROOT.password })).toContain(
    "It works",
  );
  expect(await tried({ "signOn.ldap.bindPassword": "wrong" })).toMatch(
    /InvalidCredentials.*refused the account to search with/,
  );
  const another = { "signOn.ldap.certificates": (await slapd(skip)).certificate, "signOn.ldap.bindDn": "" };
  expect(await tried(another)).toMatch(/did not work: .*certificate/);
  expect(await tried({ "signOn.ldap.allowPlain": true })).toContain("It works");
  for (const baseDn of ["dc=wrong", "corp.example"])
    expect(await tried({ "signOn.ldap.baseDn": baseDn })).toContain("no such base DN");
  expect(await tried({ "signOn.ldap.url": directory.url.replace("ldap", "ldaps") })).toContain("usual port");
  await site.configure({ "signOn.ldap.baseDn": "" });
  expect((await root.open("/admin/sign-on")).text).toContain("until you enter the base DN");
});

test("whoever leaves a group or the directory loses access without logging in", async ({ site, skip }) => {
  const directory = await slapd(skip);
  await site.admin();
  const entry = await staffRoom(site);
  await site.configure({ ...directory.settings, "signOn.adminGroups": "cn=IT, dc=test", "signOn.hours": 6 });
  const ada = await logIn(site, "ada", passwordOf("ada"));
  const bo = await logIn(site, "bo", passwordOf("bo"));
  const statuses = await otherWaysIn(site, ada, "ada", { passwordForClient: passwordOf("ada") });
  const afterAnHour = async () => {
    site.clock.advance(HOUR);
    await site.runTask("sign-on");
    return [
      ...(await statuses()),
      (await ada.request(entry.url)).status,
      (await bo.request("/admin/users")).status,
    ];
  };
  expect(await afterAnHour()).toEqual([200, 200, 200, 200]);
  await directory.leave("ada", "staff");
  await directory.leave("bo", "it");
  expect(await afterAnHour()).toEqual([200, 200, 403, 403]);
  await directory.asRoot((client) => client.del(dnOf("ada")));
  expect(await afterAnHour()).toEqual([401, 401, 303, 403]);

  await directory.stop();
  await expect(afterAnHour()).rejects.toThrow("ldap: ");
  expect(await loggedInAs(bo)).toBe("bo");
  expect((await logIn(site, "bo", passwordOf("bo"))).page.text).toContain("is not answering");
});

test("a directory that hangs holds up nobody else", async ({ site }) => {
  const sockets = [];
  const silent = createServer((socket) => sockets.push(socket)).listen(0, "127.0.0.1");
  await once(silent, "listening");
  onTestFinished(() => void silent.close());
  await site.user("local");
  await site.configure({
    "signOn.ldap.url": `ldap://127.0.0.1:${silent.address().port}`,
    "signOn.ldap.baseDn": "dc=test",
  });
  const waiting = Array.from({ length: 12 }, (_, index) => logIn(site, `person${index}`, "a password"));
  await expect.poll(() => sockets.length, { timeout: 20_000 }).toBe(12);
  expect((await logIn(site, "local", PASSWORD)).name).toBe("local");
  for (const socket of sockets) socket.destroy();
  for (const { page } of await Promise.all(waiting))
    expect([page.status, page.text]).toEqual([503, expect.stringContaining("is not answering")]);
});
