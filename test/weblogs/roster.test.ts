import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { loadRoster } from "../../src/weblogs/teams/roster/load-roster.js";
import { planRoster } from "../../src/weblogs/teams/roster/plan-roster.js";
import { readRoster } from "../../src/weblogs/teams/roster/read-roster.js";
import { watchTables } from "../permissions/garden.js";
import { temporaryFolder } from "../support/database.js";
import { NEW_PASSWORD, slipsOn, useSlip } from "../support/first-login.js";
import { siteWithMail } from "../support/mail.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { membersOf, teacherOf } from "./class.js";

const watch = (site) =>
  watchTables(site, (_, table) => !/^(sent_forms|rate_limits|sessions)$/.test(table) && "true");

test.for([
  ["First name,Last name\nAna,Ruiz", { fullName: "Ana Ruiz" }],
  ["Name;Vorname;E-Mail\nRuiz;Ana;a@b.example", { fullName: "Ana Ruiz", email: "a@b.example" }],
  ["Nombre,Apellidos\nAna,Ruiz Gil", { fullName: "Ana Ruiz Gil" }],
  ["Full name,First name\nAna Ruiz,Ana", { fullName: "Ana Ruiz" }],
  ["姓,名\n田中,太郎", { fullName: "田中 太郎" }],
  ["Class 5B\n1. Ana Ruiz", { fullName: "Ana Ruiz", line: 2 }],
  ["Ruiz, Ana", { fullName: "Ruiz, Ana" }],
  ["Ana Ruiz <a@b.example>", { fullName: "Ana Ruiz", email: "a@b.example" }],
  ["Ana Ruiz, a@b.example", { fullName: "Ana Ruiz", email: "a@b.example" }],
  ["Ana Ruiz\tsecret words", { problem: { key: "roster.problem.noHeader" } }],
])("%j is read as a person would", async ([text, row]) => {
  const { rows } = await readRoster(text, 10);
  expect(rows).toMatchObject([row]);
  expect(rows[0].problem).toEqual(row.problem);
});

test("a teacher pastes names, and gets accounts, closed weblogs and a sheet, once", async ({ site }) => {
  const teacher = await teacherOf(site, "5B");
  await site.blogger("ana.ruiz", { weblog: "bo-li" });
  const { db } = site.parts;
  const tables = await watch(site);
  const before = await tables();
  const list = "Ana Ruíz\nBo Li\n\nBo Li\nO’Brien, Seán\nЮрий Петров\nAdmin\n田中 太郎";

  const preview = await teacher.preview(list);
  const usernames = ["ana.ruiz2", "bo.li", "bo.li2", "sean.obrien", "yuriy.petrov", "admin", "user"];
  expect(preview.texts(".roster-username")).toEqual(usernames);
  const handles = ["ana-ruiz2", "bo-li-2", "bo-li2", "sean-obrien", "yuriy-petrov", "admin-2", "user"];
  expect(preview.texts(".roster-handle")).toEqual(handles);
  expect(await tables()).toEqual(before);

  const slips = slipsOn(await teacher.submit(preview, "Add These People"));
  expect(slips.map(({ username }) => username)).toEqual(usernames);
  expect(await membersOf(site, teacher.team)).toEqual(["teacher", ...usernames]);
  expect(await db("users").where({ madeByTeamId: teacher.team.id }).orderBy("id").pluck("username")).toEqual(
    usernames,
  );
  const owned = db("weblogs").where({ teamId: teacher.team.id, visibility: "members" });
  expect(await owned.orderBy("id").pluck("handle")).toEqual(handles);

  const pupil = site.newVisitor();
  await useSlip(pupil, slips[1]);
  await pupil.submit("/editor/profile", "Save", { fullName: "Captain Bo" });
  const loaded = await tables();
  const again = await teacher.preview(list);
  expect([again.text, again.texts(".roster-username")]).toEqual([
    expect.stringContaining("change nothing"),
    usernames,
  ]);
  const body = new URLSearchParams({ _token: again.token, list, weblogs: "true" });
  expect((await teacher.open(`${teacher.members}/roster`, { method: "POST", body })).text).toContain(
    "Unchanged: 7",
  );
  expect(await tables()).toEqual(loaded);

  // A newcomer with a classmate's name is asked about, and one in another class is simply another person.
  expect((await teacher.preview("Ana Ruíz\nCy Ng")).text).toContain(
    "“Ana Ruíz <ana.ruiz2>”, and for another “Ana Ruíz <ana.ruiz3>”",
  );
  expect(slipsOn(await teacher.load("Ana Ruíz <ana.ruiz3>"))).toMatchObject([{ username: "ana.ruiz3" }]);
  expect(slipsOn(await (await teacherOf(site, "6A", "other")).load("Bo Li"))).toMatchObject([
    { username: "bo.li3" },
  ]);
});

test("a bad row is named with its line and cause, and nothing is half done", async ({ site }) => {
  const teacher = await teacherOf(site, "5B");
  const tables = await watch(site);
  const before = await tables();
  const list = `username,name,email,password,role,class
    ana,Ana,home@example.org,,,5b
    b o,Bo,,,
    cy,Cy,cy at example,,
    di,Di,,short,
    ed,Ed,,,boss
    fay,Fay,HOME@example.org,,
    ANA,Ana,,,
    gil,Gil,,,,6A`;
  const page = await teacher.preview(list);
  const causes = [
    /3.*only the letters/,
    /4.*email/,
    /5.*8 char/,
    /6.*role must/,
    /7.*as line 2/,
    /8.*as line 2/,
    /9.*another team/,
  ];
  const [problems] = page.all(".roster-problems");
  expect(page.texts("li").slice(-page.all("li", problems).length)).toEqual(
    causes.map((each) => expect.stringMatching(each)),
  );
  expect(page.form("Preview").fields.get("list").replaceAll("\r", "")).toBe(list);
  const body = new URLSearchParams({ _token: page.token, list });
  expect((await teacher.open(`${teacher.members}/roster`, { method: "POST", body })).status).toBe(409);

  const roster = await readRoster("Ana\nBo", 10);
  const options = { usualTeam: "New", weblogs: true };
  const plan = await planRoster(site.parts, operator, roster, options);
  const failAtLast = (_step, done) => expect(done).toBeLessThan(2);
  await expect(loadRoster(site.parts, operator, { roster, options, plan }, failAtLast)).rejects.toThrow(
    "less than 2",
  );
  expect(await tables()).toEqual(before);

  // Someone takes the username between the preview and the button, and must not be invited in its place.
  const preview = await teacher.preview("username\nhal");
  await site.user("hal");
  expect((await teacher.submit(preview, "Add These People")).text).toContain("changed since the preview");
});

test("a row that names an account only invites it, and tells a leader nothing of addresses", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const teacher = await teacherOf(site, "5B");
  const ada = await site.user("ada");
  const hidden = await site.user("zorro", { email: "secret@example.org", fullName: "Diego" });
  const accounts = () => site.parts.db("users").whereIn("id", [ada.user.id, hidden.user.id]).orderBy("id");
  const before = await accounts();
  const outcomes = async (rows) =>
    (await teacher.preview(`username,email\n${rows}`)).texts(".roster-outcome");
  expect(await outcomes("zorro,secret@example.org")).toEqual(await outcomes("zorro,other@example.org"));
  expect(await outcomes("zorro,\n,secret@example.org")).toHaveLength(2);

  const list =
    "username,name,email,password\nADA,Eve,eve@example.org,taken over\nspy,Spy,SECRET@example.org,taken over\n,New,new@example.org,";
  const pages = [await teacher.preview(list), await teacher.load(list), await teacher.preview(list)];
  expect(pages[0].text).toContain("This account belongs to ada");
  expect(pages[2].text).toContain("change nothing");
  for (const page of pages) expect(page.html).not.toMatch(/zorro|Diego/);
  expect(await accounts()).toEqual(before);
  expect(await membersOf(site, teacher.team)).toEqual(["teacher", "new"]);

  const mails = await newMails();
  expect(mails.map(({ to }) => to)).toEqual(["ada@example.org", "new@example.org", "SECRET@example.org"]);
  await site.newVisitor().submit(mails[1].link, "Set Password", NEW_PASSWORD);
  await hidden.submit(mails[2].link, "Join");
  await ada.submit("/editor", "Accept");
  expect(await membersOf(site, teacher.team)).toEqual(["teacher", "ada", "zorro", "new"]);
  expect((await teacher.preview(list)).text).toContain("change nothing");
  expect((await teacher.preview("Brother <new@example.org>")).text).toContain(
    "listed for new, under another name",
  );
});

test("without mail an address's invitation is on the Main Menu, and accounts share their maker's allowance", async ({
  site,
}) => {
  const teacher = await teacherOf(site, "5B");
  const ada = await site.user("ada");
  await site.configure({ "newcomers.mostAccounts": 3 });
  await teacher.load(`username,email,password,role\npuppet,,${PASSWORD},leader\n,ada@example.org,,\nbo,,,`);
  await ada.submit("/editor", "Accept");
  expect(await membersOf(site, teacher.team)).toContain("ada");

  const puppet = site.newVisitor();
  await puppet.logIn("puppet");
  const { url } = await puppet.submit("/editor/create-team", "Create Team", { name: "More" });
  expect((await puppet.submit(`${url}/roster`, "Preview", { list: "Cy\nDi" })).text).toContain(
    "(2) than you may still make (1)",
  );
});

test("a leader resets the password of an account in the team's care, and of no other", async ({ site }) => {
  const teacher = await teacherOf(site, "5B", "teacher", { rules: ["keepVisibility"] });
  const ada = await site.blogger("ada");
  await teacher.load(`username,password\nbo,${PASSWORD}\ncy,${PASSWORD}\ndi,\nada,`);
  await ada.submit("/editor", "Accept");
  const { db } = site.parts;
  const ids = Object.fromEntries((await db("users")).map(({ username, id }) => [username, id]));
  await db("members").insert({ weblogId: ada.weblog.id, userId: ids.cy, role: "author" });
  const bo = site.newVisitor();
  await bo.logIn("bo");
  expect(await bo.read("/editor/profile/delete")).toContain("Only the site’s admin");
  const page = `${teacher.members}/passwords`;
  const reset = (fields) => teacher.submit(page, "Reset and Show Codes", fields);

  for (const name of ["ada", "cy", "teacher"])
    expect((await reset({ ids: [ids.bo, ids[name]] })).status).toBe(403);
  expect((await bo.open(page)).status).toBe(403);
  expect(slipsOn(await reset())).toMatchObject([{ username: "di" }]);
  const link = (await teacher.open(teacher.members)).link("Reset Password");
  const [slip] = slipsOn(await teacher.submit(link, "Reset and Show Codes"));
  expect((await bo.open("/editor")).url).toMatch(/^\/login/);
  expect((await useSlip(bo, slip)).text).toContain("Logged in as bo");
});

test("an admin uploads several teams in Excel's file, and the command reads the same", async ({ site }) => {
  const root = await site.admin();
  const text = `Autumn term\r\n\r\nUser name;Full name;Team;Role;Password\r\nmr.t;José T;5B;Leader;${PASSWORD}\r\nmr.t;;6A;leader;\r\n;Zoë;5b;;\r\n;Zoë;6A;;\r\n;Loner;;;\r\n`;
  const bytes = iconv.encode(text, "windows-1252");
  const file = join(temporaryFolder(), "roster.csv");
  writeFileSync(file, bytes);
  const tables = await watch(site);
  const before = await tables();
  const dry = await platen(["roster", file, "--weblogs", "--dry-run"], site.env);
  expect(dry.stdout).toMatch(
    /mr\.t +José T +5B +leader +mr-t .*New teams: 5B, 6A.*New accounts: 4\. Weblogs: 4/s,
  );
  expect(await tables()).toEqual(before);

  const body = new FormData();
  body.append("file", new Blob([bytes]), "roster.csv");
  const { action } = (await root.open("/admin/users/roster")).form("Preview File");
  const preview = await root.open(action, { method: "POST", body });
  expect(preview.text).toContain("Line 1 was taken for a title");
  const sheet = await root.submit(preview, "Add These People");
  expect(slipsOn(sheet).map(({ username }) => username)).toEqual(["zoe", "zoe2", "loner"]);
  expect([await membersOf(site, { id: 1 }), await membersOf(site, { id: 2 })]).toEqual([
    ["mr.t", "zoe"],
    ["mr.t", "zoe2"],
  ]);
  expect((await root.open("/admin/users?q=6a")).texts(".username")).toEqual(["mr.t", "zoe2"]);
  expect((await site.newVisitor().logIn("mr.t")).text).toContain("Logged in as mr.t");

  writeFileSync(file, iconv.encode(`${text};Late Comer;5B;;`, "windows-1252"));
  const { stdout } = await platen(["roster", file, "--weblogs", "--sheet", `${file}.html`], site.env);
  expect(stdout).toContain("New accounts: 1. Weblogs: 1. Invited: 0. Unchanged: 5.");
  expect(readFileSync(`${file}.html`, "utf8")).toContain(/late-comer +(\w{4}-\w{4})/.exec(stdout)[1]);
});
