import { TOTP } from "otpauth";
import { expect } from "vitest";
import { checkLogin } from "../../src/accounts/check-login.js";
import { requirePassword } from "../../src/accounts/profile.js";
import { serve } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { PASSWORD, Visitor } from "../support/visitor.js";
import { callOf, post } from "../xmlrpc/calls.js";

const SECRET = "JBSWY3DPEHPK3PXP";

const atOnce = (count, action) => Promise.all(Array.from({ length: count }, (_, index) => action(index)));
const times = (count, value) => Array(count).fill(value);

async function callWith(site, password) {
  const answer = await post(site, callOf("blogger.getUserInfo", "", "ada", password));
  return answer.nickname ?? (answer.faultString.startsWith("Too many") ? "too many" : "wrong");
}

/** Opens a form for each of many visitors, who then all send theirs at once. */
async function submitAtOnce(site, count, open, fields) {
  const visitors = await atOnce(count, () => site.newVisitor());
  const forms = [];
  for (const visitor of visitors) forms.push(await open(visitor));
  return atOnce(count, (index) => visitors[index].submit(forms[index], "Login", fields));
}

async function userWithTwoFactor(site) {
  await site.user("ada");
  await site.parts.db("users").update({ totpSecret: SECRET });
  return () => new TOTP({ secret: SECRET }).generate({ timestamp: +site.clock.now() });
}

const sendCodes = (site, count, code) => submitAtOnce(site, count, (each) => each.logIn("ada"), { code });

test("calls at once with the right password all get in, even with one guess left", async ({ site }) => {
  await site.user("ada");
  for (let round = 0; round < 3; round++)
    expect(await atOnce(16, () => callWith(site, PASSWORD))).toEqual(times(16, "ada"));

  expect(await atOnce(9, () => callWith(site, "guess"))).toEqual(times(9, "wrong"));
  expect(await atOnce(16, () => callWith(site, PASSWORD))).toEqual(times(16, "ada"));
  expect(await callWith(site, "guess")).toBe("wrong");
  expect(await callWith(site, PASSWORD)).toBe("too many");
});

test("so do logins at once on the login page, and forms that ask for the password", async ({ site }) => {
  const actor = await (await site.user("ada")).actor();
  const credentials = { username: "ada", password: PASSWORD };
  const pages = await submitAtOnce(site, 24, (each) => each.open("/login"), credentials);
  expect.soft(pages.map(({ status }) => status)).toEqual(times(24, 200));

  const users = await atOnce(24, () => requirePassword(site.parts, actor, credentials, "password"));
  expect(users.map(({ id }) => id)).toEqual(times(24, actor.id));
});

test("two processes together let every right password in, and answer ten guesses", async ({ site }) => {
  await site.user("ada");
  const servers = await atOnce(2, async () => ({ visitor: new Visitor((await serve(site.env)).url) }));
  const callBoth = (password) => atOnce(40, (index) => callWith(servers[index % 2], password));

  expect(await callBoth(PASSWORD)).toEqual(times(40, "ada"));
  expect((await callBoth("guess")).sort()).toEqual([...times(30, "too many"), ...times(10, "wrong")]);
  expect(await callBoth(PASSWORD)).toEqual(times(40, "too many"));
});

test("the limits for an address and for a name hold for guesses at once", async ({ site }) => {
  await site.configure({ "limits.guessesFromAddress": 50 });
  await site.user("ada");
  const guess = (username, address) =>
    checkLogin(site.parts, { username, password: "guess", address }).catch(({ kind }) => kind);
  const answered = (kinds) => kinds.filter((kind) => kind === "unauthenticated").length;

  expect(answered(await atOnce(60, (index) => guess(`user${index}`, "192.0.2.1")))).toBe(50);
  expect(answered(await atOnce(120, (index) => guess("ada", `198.51.100.${index}`)))).toBe(100);
});

test("a client that still has the account's password does not lock out a user of two-factor login", async ({
  site,
}) => {
  const code = await userWithTwoFactor(site);
  for (let call = 0; call < 12; call++) expect(await callWith(site, PASSWORD)).toBe("wrong");
  const [page] = await sendCodes(site, 1, code());
  expect(page.text).toContain("Logged in as ada");
});

test("a right code sent many times at once works once and costs no attempt; guesses get ten", async ({
  site,
}) => {
  const code = await userWithTwoFactor(site);
  const statuses = async (...args) => (await sendCodes(site, ...args)).map(({ status }) => status).sort();

  expect(await statuses(16, code())).toEqual([200, ...times(15, 422)]);
  expect(await statuses(16, "guess")).toEqual([...times(10, 422), ...times(6, 429)]);
  site.clock.advance(60_000);
  expect(await statuses(1, code())).toEqual([429]);
});
