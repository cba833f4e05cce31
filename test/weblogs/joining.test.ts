import { expect } from "vitest";
import { DAY } from "../../src/platform/clock.js";
import { NEW_PASSWORD } from "../support/first-login.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { membersOf, teacherOf } from "./class.js";

const signUp = (visitor, link, username) =>
  visitor.submit(link, "Create Account and Join", { username, fullName: username, ...NEW_PASSWORD });

async function joinLink(teacher, fields) {
  const [code] = (await teacher.submit(teacher.members, "Make a Join Code", fields)).texts(".the-code");
  return `/register/join?code=${code}`;
}

test("thirty people behind one address join, mistype, log in and comment, and guessing stays limited", async ({
  site,
}) => {
  const teacher = await teacherOf(site, "5B");
  const entry = await (await site.blogger("ada")).publish({ title: "Hello" });
  const link = await joinLink(teacher, { givesWeblog: true });
  const comment = (visitor, name, content) => visitor.submit(entry.url, "Post Comment", { name, content });

  async function lesson(name) {
    const pupil = site.newVisitor();
    expect((await pupil.open(`${link}x`)).status).toBe(422);
    expect((await signUp(site.newVisitor(), link, name)).text).toContain("You have joined 5B");
    for (const slip of ["tiger lily", "Tiger lily 9"])
      expect((await pupil.logIn(name, slip)).status).toBe(401);
    expect((await pupil.logIn(name, NEW_PASSWORD.password)).text).toContain(`Logged in as ${name}`);
    expect((await comment(pupil, name, `Hello from ${name}`)).status).toBe(200);
    return pupil;
  }
  const [first] = await Promise.all(Array.from({ length: 30 }, (_, index) => lesson(`pupil${index}`)));
  const { db } = site.parts;
  expect(await db("comments")).toHaveLength(30);
  expect(await db("users").where({ madeByTeamId: teacher.team.id })).toHaveLength(30);
  expect(await db("weblogs").where({ teamId: teacher.team.id })).toHaveLength(30);

  await site.configure({ "limits.guessesFromAddress": 31, "spam.commentRate": 1 });
  expect((await comment(first, "Another name", "Again")).status).toBe(429);
  expect((await comment(site.visitor, "Someone else", "Again")).status).toBe(200);
  expect([(await site.visitor.open(`${link}x`)).status, (await site.visitor.open(link)).status]).toEqual([
    422, 429,
  ]);
});

test("a join code holds within the admin's rules, until it is revoked, expires or loses its maker", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const teacher = await teacherOf(site, "5B");
  const ada = await site.user("ada");
  const visitor = site.newVisitor();
  let link = await joinLink(teacher);
  const form = await visitor.open(link);

  await site.configure({ "newcomers.mostAccounts": 0 });
  expect((await signUp(visitor, form, "bo")).text).toContain("no more new accounts");
  await site.configure({ "newcomers.mostAccounts": 9, "newcomers.joinCodes": "users" });
  expect((await signUp(visitor, form, "bo")).status).toBe(403);
  await ada.submit(link.toUpperCase().replace("/REGISTER/JOIN?CODE", "/register/join?code"), "Join");
  await site.configure({ "newcomers.joinCodes": "off" });
  expect((await visitor.open(link)).status).toBe(422);

  await site.configure({ "newcomers.joinCodes": "newcomers", "users.mailDomains": "school.example" });
  expect((await signUp(visitor, form, "bo")).status).toBe(422);
  const ask = (email) => visitor.submit(link, "Mail Me a Link", { email });
  expect((await ask("bo@elsewhere.example")).status).toBe(422);
  for (const name of ["bo", "cy"]) await ask(`${name}@school.example`);
  const [bo, cy] = await newMails();
  await signUp(site.newVisitor(), bo.link, "bo");
  expect(await membersOf(site, teacher.team)).toEqual(["teacher", "ada", "bo"]);

  await teacher.submit(teacher.members, "Revoke the Code");
  expect([(await visitor.open(link)).status, (await visitor.open(cy.link)).status]).toEqual([422, 410]);
  link = await joinLink(teacher, { days: 1 });
  site.clock.advance(DAY);
  expect((await visitor.open(link)).status).toBe(422);
  link = await joinLink(teacher);
  expect((await visitor.open(link)).status).toBe(200);
  await site.parts.db("teamMembers").update({ role: "member" });
  expect((await visitor.open(link)).status).toBe(422);
});

test("someone with no account is invited by mail, to a weblog or a team", async ({ startSite }) => {
  const { site, newMails } = await siteWithMail(startSite);
  const ada = await site.blogger("ada");
  const eve = await site.user("eve");
  await site.configure({ "site.visibility": "users" });
  const members = ada.editor("members");
  const invite = (username, role = "reader") => ada.submit(members, "Send Invitation", { username, role });

  // The answer is the same whether or not the address has an account.
  const answers = [
    await invite("eve@example.org"),
    await invite("gran@example.org"),
    await invite("oops@example.org"),
  ];
  expect(new Set(answers.map((page) => page.texts(".notice")[0].replace(/^\w+/, ""))).size).toBe(1);
  const [known, gran, oops] = await newMails();
  expect((await site.visitor.open(known.link)).text).toContain("Log in with your account to join");
  await eve.submit(known.link, "Join");
  expect((await signUp(site.newVisitor(), gran.link, "ada")).text).toContain("already has this username");
  expect((await signUp(site.newVisitor(), gran.link, "gran")).text).toContain("You have joined ada");
  await ada.submit(members, "Withdraw");
  for (const { link } of [known, gran, oops]) expect((await site.visitor.open(link)).status).toBe(410);
  const readers = site.parts.db("members").join("users", "id", "userId").where({ role: "reader" });
  expect(await readers.orderBy("id").pluck("email")).toEqual(["eve@example.org", "gran@example.org"]);

  // Once registration is closed, a blogger brings in nobody, but a leader does.
  await invite("late@example.org");
  const teacher = await teacherOf(site, "5B");
  expect((await invite("later@example.org")).status).toBe(422);
  await teacher.submit(teacher.members, "Send Invitation", { username: "aide@example.org", role: "leader" });
  const [aide, late] = await newMails();
  expect((await site.visitor.open(late.link)).text).toContain("Log in with your account to join");
  await signUp(site.newVisitor(), aide.link, "aide");
  expect(await site.parts.db("teamMembers").pluck("role")).toEqual(["leader", "leader"]);
});
