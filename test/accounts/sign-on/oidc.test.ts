import { TOTP } from "otpauth";
import { expect } from "vitest";
import { createAppPassword } from "../../../src/accounts/app-passwords.js";
import { createLoginLink } from "../../../src/accounts/operator-login.js";
import { limitAgainst } from "../../../src/accounts/sign-on/identity.js";
import { readClaims } from "../../../src/accounts/sign-on/oidc.js";
import { HOUR, MINUTE } from "../../../src/platform/clock.js";
import { test } from "../../support/site.js";
import { PASSWORD } from "../../support/visitor.js";
import { openIdProvider, SECRET, verified } from "./provider.js";
import { loggedInAs, otherWaysIn, staffRoom } from "./support.js";

test("an answer that fails any check lets nobody in", async ({ site }) => {
  const root = await site.admin();
  const provider = await openIdProvider(site, {
    ada: verified("ada", { tid: "ours" }),
    guest: verified("guest", { tid: "theirs" }),
    mallory: verified("root", { tid: "ours", email: "root@example.org", email_verified: false }),
  });
  await site.configure({ "signOn.oidc.tenants": "OURS", "signOn.linkByAddress": true });
  const visitor = site.newVisitor();
  async function refused(address, words, by = visitor) {
    expect((await by.open(address)).text).toContain(words);
    expect(await loggedInAs(by)).toBeUndefined();
  }
  const changed = async (name, value) => {
    const url = new URL(await provider.visit(visitor, "ada"));
    url.searchParams.set(name, value(url.searchParams.get(name)));
    return url.href;
  };

  await refused(await changed("state", (state) => `${state}x`), "could not be accepted");
  await refused(await changed("iss", () => "https://other.example"), "could not be accepted");
  await refused(await provider.visit(visitor, "ada"), "another browser", site.newVisitor());
  for (const claim of ["nonce", "iss", "aud"]) {
    provider.forged = { [claim]: "https://other.example" };
    await refused(await provider.visit(visitor, "ada"), "could not be accepted");
  }
  provider.forged = undefined;
  await refused(await provider.visit(visitor, "guest"), "another organisation");
  await refused(await provider.visit(visitor, "mallory"), "already has your email address");
  provider.people.mallory.email_verified = true;
  await refused(await provider.visit(visitor, "mallory"), "already has your email address");
  await site.configure({ "signOn.oidc.domains": "school.example" });
  await refused(await provider.visit(visitor, "ada"), "accounts at school.example");
  expect(await site.parts.db("users").pluck("username")).toEqual([root.user.username]);

  await site.configure({ "signOn.oidc.domains": "corp.example" });
  provider.forged = {};
  const address = await provider.visit(visitor, "ada");
  const thief = Object.assign(site.newVisitor(), { cookies: new Map(visitor.cookies) });
  await visitor.open(address);
  expect(await loggedInAs(visitor)).toBe("ada");
  await refused(address, "could not be accepted", thief);

  provider.isAway = true;
  await site.configure({ "signOn.oidc.name": "Away" });
  await refused("/login/sign-on", "is not answering", site.newVisitor());
  await expect(site.parts.outbound.request(provider.url)).rejects.toMatchObject({ kind: "privateAddress" });
});

test("an account is known by its lasting id, and is linked or claimed without taking over anyone", async ({
  site,
}) => {
  const ada = await site.user("ada");
  const squatter = await site.user("listed", { email: "cy@corp.example" });
  const { password } = await createAppPassword(site.parts, await squatter.actor(), {
    name: "Mine",
    passwordForClient: PASSWORD,
  });
  const provider = await openIdProvider(site, { 1: verified("Ada"), 2: verified("bo"), 3: verified("cy") });
  const signedOn = async (id) => {
    const visitor = site.newVisitor();
    await provider.signOn(visitor, id);
    return loggedInAs(visitor);
  };
  expect(await signedOn("1")).toBe("ada2");
  provider.people[1] = verified("married");
  expect(await signedOn("1")).toBe("ada2");

  const linking = async (id) => {
    const onward = await ada.submit("/editor/security/sign-on", "Link Your Account", {
      "passwordFor-oidc": PASSWORD,
    });
    return (await provider.signOn(ada, id, onward.link("Log in with Corp"))).text;
  };
  expect((await ada.open("/login/sign-on?link=made-up")).status).toBe(403);
  expect(await linking("1")).toContain("already linked to another");
  expect(await linking("2")).toContain("You log in with Corp, as bo");
  expect(await signedOn("2")).toBe("ada");

  expect(await signedOn("3")).toBeUndefined();
  await site.configure({ "signOn.linkByAddress": true });
  expect(await signedOn("3")).toBe("listed");
  expect(await loggedInAs(squatter)).toBeUndefined();
  expect(
    (await site.newVisitor().submit("/login", "Login", { username: "listed", password: PASSWORD })).status,
  ).toBe(401);
  await site.get("/feeds/atom").auth("listed", password).expect(401);
  provider.people[4] = verified("cy");
  expect(await signedOn("4")).toBeUndefined();
});

test("groups give and take teams and admin, unknown groups take nothing, and a removed user loses every way in", async ({
  site,
}) => {
  await site.admin();
  const entry = await staffRoom(site);
  const provider = await openIdProvider(site, { ada: verified("ada", { groups: ["/staff", "it"] }) });
  await site.configure({ "signOn.adminGroups": "IT", "signOn.hours": 6 });
  const ada = site.newVisitor();
  const standing = async (groups) => {
    provider.people.ada.groups = groups;
    await provider.signOn(ada, "ada");
    const { role } = (await site.parts.db("teamMembers").first()) ?? {};
    return [role, (await ada.open("/admin/users")).status];
  };
  expect(await standing(["/staff", "it"])).toEqual(["member", 200]);
  expect(await standing(undefined)).toEqual(["member", 200]);
  expect(await standing(["heads"])).toEqual(["leader", 403]);
  expect(await standing([])).toEqual([undefined, 403]);
  await standing(["staff"]);

  expect((await ada.submit("/editor/security", "Create Password", { name: "Reader" })).text).toContain(
    "First confirm",
  );
  expect((await ada.open("/editor/security/two-factor")).html).not.toContain("otpauth:");
  provider.people.bo = verified("bo");
  const confirming = (await ada.open("/editor/security")).link("First confirm that it is you, with Corp");
  expect((await provider.signOn(ada, "bo", confirming)).text).toContain("another person");
  await provider.signOn(ada, "ada", confirming);
  const statuses = await otherWaysIn(site, ada, "ada");
  site.clock.advance(10 * MINUTE);
  expect((await ada.open("/editor/profile")).text).toContain("First confirm");

  for (let day = 0; day < 2; day++) {
    site.clock.advance(5 * HOUR);
    await site.runTask("sign-on");
  }
  expect([...(await statuses()), (await ada.request(entry.url)).status]).toEqual([200, 200, 200]);
  delete provider.people.ada;
  for (let step = 0; step < 2; step++) {
    site.clock.advance(3 * HOUR);
    await site.runTask("sign-on");
  }
  expect([...(await statuses()), (await ada.request(entry.url)).status]).toEqual([401, 401, 303]);
  expect(await site.parts.db("auditLog").pluck("action")).toEqual(
    expect.arrayContaining([
      "signOnCreated",
      "signedOn",
      "adminByGroup",
      "adminNoMoreByGroup",
      "teamMemberRemoved",
    ]),
  );
});

test("passwords go off only once an admin can sign on, and the operator still gets in", async ({ site }) => {
  const root = await site.admin();
  const entry = await staffRoom(site);
  const provider = await openIdProvider(site, { boss: verified("boss", { groups: ["staff"] }) });
  const save = (fields) => root.submit("/admin/sign-on", "Save", fields);
  const tested = await provider.signOn(
    root,
    "boss",
    (await root.open("/admin/sign-on")).link("Test the OpenID Provider"),
  );
  expect(tested.text).toMatch(/would get a new account.*boss@corp.example.*Teams\s*Staff/);
  expect(await site.parts.db("signOns")).toEqual([]);

  expect((await save({ "signOn.passwords": false })).text).toContain("no global admin could log in");
  const onward = await root.submit("/editor/security/sign-on", "Link Your Account", {
    "passwordFor-oidc": PASSWORD,
  });
  await provider.signOn(root, "boss", onward.link("Log in with Corp"));
  const saved = await save({ "signOn.passwords": false });
  expect([saved.status, saved.html.includes("s secret")]).toEqual([200, false]);
  for (const fields of [{ "signOn.groups": "others" }, { "signOn.oidc.domains": "other.example" }])
    expect((await save(fields)).status).toBe(409);
  expect((await save({ "signOn.oidc.issuer": "https://mine.example" })).text).toContain("enter this again");
  expect((await site.parts.db("settings").where({ key: "signOn.oidc.clientSecret" }).first()).value).toBe(
    SECRET,
  );

  const visitor = site.newVisitor();
  const login = await visitor.open(entry.url);
  expect(login.html).not.toMatch(/type="password"|\/register/);
  expect((await visitor.open("/login/first")).text).toContain("takes no passwords");
  const { token } = await visitor.open(await createLoginLink(site.parts, root.user));
  const body = new URLSearchParams({ _token: token, username: "head", password: PASSWORD });
  expect((await visitor.request("/login", { method: "POST", body })).text).toContain("takes no passwords");

  await site.configure({ "users.requireTwoFactor": "admins" });
  const setUp = await provider.signOn(visitor, "boss", login.link("Log in with Corp"));
  expect(await loggedInAs(visitor)).toBeUndefined();
  const secret = /secret=(\w+)/.exec(setUp.html)[1];
  const code = () => new TOTP({ secret }).generate({ timestamp: +site.clock.now() });
  expect((await visitor.submit(setUp, "Turn On", { code: code() })).html).toContain(`href="${entry.url}"`);

  provider.isAway = true;
  site.clock.advance(100 * HOUR);
  const link = await createLoginLink(site.parts, root.user);
  const operator = site.newVisitor();
  await operator.submit(await operator.submit(link, "Log in as root"), "Login", { code: code() });
  expect(await loggedInAs(operator)).toBe("root");
  expect((await site.newVisitor().open(link)).status).toBe(410);
});

test("the admin is told which setting is wrong, and can still link an account with passwords off", async ({
  site,
}) => {
  const root = await site.admin();
  const provider = await openIdProvider(site, {
    boss: verified("boss", { name: "The Boss", groups: ["it"] }),
    root: verified("root"),
  });
  await site.configure({ "signOn.adminGroups": "it" });
  const boss = site.newVisitor();
  await provider.signOn(boss, "boss");
  expect(await loggedInAs(boss)).toBe("boss");
  await site.configure({ "signOn.passwords": false });
  const linking = (password) =>
    root.submit("/editor/security/sign-on", "Link Your Account", { "passwordFor-oidc": password });
  expect((await linking("wrong")).text).toContain("not your current password");
  expect((await linking(PASSWORD)).text).toContain("Log in with Corp");

  await site.configure({ "signOn.passwords": true, "signOn.oidc.clientSecret": "wrong" });
  const testing = "/login/sign-on?test=true";
  expect((await provider.signOn(root, "root", testing)).text).toContain(
    "refused the client ID or the client secret",
  );
  const moved = { "signOn.oidc.issuer": `${provider.url}/realms/none` };
  expect((await root.submit("/admin/sign-on", "Save", moved)).text).not.toContain("Leave this empty");
  await site.configure(moved);
  expect((await root.open(testing)).text).toContain("Check the issuer");
  await site.configure({ "signOn.oidc.clientId": "" });
  expect((await root.open("/admin/sign-on")).text).toContain("until you enter the client ID");
});

test("Google's domain is its hd claim, and Microsoft's people are known by tenant and object", async ({
  site,
}) => {
  const { parts } = site;
  await site.configure({
    "signOn.oidc.issuer": "https://accounts.google.com",
    "signOn.oidc.domains": "corp.example",
  });
  const fault = (token) => limitAgainst(parts, "oidc", readClaims(parts, {}, { sub: "1", ...token }))?.key;
  expect([fault(verified("ada")), fault(verified("ada", { hd: "corp.example" }))]).toEqual([
    "signOn.otherDomain",
    undefined,
  ]);

  await site.configure({
    "signOn.oidc.issuer": "https://login.microsoftonline.com/common/v2.0",
    "signOn.oidc.domains": "",
  });
  const token = {
    sub: "pairwise",
    tid: "t",
    oid: "o",
    email: "ada@corp.example",
    _claim_names: { groups: "src1" },
  };
  expect(fault(token)).toBe("signOn.otherTenant");
  expect(readClaims(parts, {}, token)).toMatchObject({
    subject: "t o",
    isEmailVerified: false,
    groups: undefined,
  });
  expect(readClaims(parts, {}, { ...token, xms_edov: true }).isEmailVerified).toBe(true);
  expect(readClaims(parts, verified("bo"), token)).toMatchObject({
    email: "ada@corp.example",
    isEmailVerified: false,
  });
});
