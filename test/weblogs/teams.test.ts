import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { createShareLink, shareUrl } from "../../src/reader/share-links/share-link.js";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";
import { deleteUploads } from "../../src/uploads/delete-uploads.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { createWeblog } from "../../src/weblogs/create-weblog.js";
import { deleteWeblog } from "../../src/weblogs/delete-weblog.js";
import { invite } from "../../src/weblogs/members/invitations.js";
import { createTeam, updateTeam } from "../../src/weblogs/teams/edit-team.js";
import { accountsInTeamsCare, addTeamMember, leaveTeam } from "../../src/weblogs/teams/team-members.js";
import { releaseWeblog, setTeamRole } from "../../src/weblogs/teams/team-weblogs.js";
import { findWeblogById } from "../../src/weblogs/weblog.js";
import { siteWithMail } from "../support/mail.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { importBytes, post as oldPost, wxr } from "../transfer/exports.js";
import { callOf, post, struct } from "../xmlrpc/calls.js";

const ALL_RULES = ["approveEntries", "approveComments", "keepVisibility"];

/** A teacher, and two pupils whose accounts and weblogs the team made. */
async function schoolClass(site, rules = ALL_RULES) {
  const { parts } = site;
  const teacher = await site.user("teacher");
  const team = await createTeam(parts, operator, { name: "5b", leader: "teacher", rules });
  async function pupil(name) {
    const person = await site.user(name);
    await parts.db("users").where({ id: person.user.id }).update({ madeByTeamId: team.id });
    await addTeamMember(parts, team, person.user.id, "member");
    const fields = { handle: name, title: name, teamId: team.id };
    person.weblog = await createWeblog(parts, await teacher.actor(), person.user.id, fields);
    return person;
  }
  const at = (page = "") => `/editor/teams/${team.id}${page && `/${page}`}`;
  return { teacher, team, at, ana: await pupil("ana"), ben: await pupil("ben") };
}

test("entries and comments wait in the leader's one list, and then reach the class alone", async ({
  startSite,
}) => {
  const { site, newMails } = await siteWithMail(startSite);
  const { teacher, at, ana, ben } = await schoolClass(site);
  const entry = await ana.publish({ title: "My hamster", text: "He is asleep." });
  expect(entry.status).toBe("pending");
  expect((await newMails()).map(({ to }) => to)).toEqual(["teacher@example.org"]);
  expect((await ana.open("/editor")).text).not.toContain("My hamster");
  expect((await ben.open(at())).text).not.toContain("My hamster");

  const seen = await teacher.open(at("waiting"));
  await ana.save({ id: entry.id, text: "He is awake." });
  expect((await teacher.submit(seen, "Approve and Publish")).status).toBe(409);
  expect((await teacher.submit(at("waiting"), "Approve and Publish")).text).toContain("is published");
  expect((await ben.open(at())).text).toContain("He is awake.");
  await site.get(entry.url).expect(303);

  for (const person of [ben, ana]) {
    const asked = await person.submit(entry.url, "Comment under your name", {
      content: `From ${person.user.username}`,
    });
    expect((await person.submit(asked, "Post Comment")).text).not.toContain("From ");
  }
  expect((await ana.open(ana.editor("comments"))).text).toContain("only its leaders");
  await teacher.submit(at("waiting"), "Approve");
  expect((await ana.open(entry.url)).text.match(/From \w+/g)).toEqual(["From ben"]);
  expect((await teacher.open(at("activity"))).text).toMatch(/ana 1 0 0 1 .*2030.* ben 0 0 0 1 /);
  expect((await teacher.open(at(`activity?user=${ben.user.id}`))).text).toMatch(
    /Comment on “My hamster”.*From ben/,
  );

  await site.parts.db("users").where({ madeByTeamId: ana.weblog.teamId }).update({ fullName: "Kim Li" });
  expect((await teacher.open(at("activity"))).text).toMatch(/Kim Li ana 1 .* Kim Li ben 0 /);
  expect((await teacher.open(at(`activity?user=${ben.user.id}`))).text).toContain("Kim Li ben");
});

test("a pupil can neither undo the rules nor get round them", async ({ site }) => {
  const { parts } = site;
  const { teacher, team, at, ana } = await schoolClass(site, []);
  const actor = await ana.actor();
  const upload = await storeUpload(parts, actor, ana.weblog, {
    name: "a.txt",
    content: Buffer.from("Kind words"),
  });
  const entry = await ana.publish({ title: "Approved", text: '<a href="/resources/ana/a.txt">A file</a>' });
  const earlier = shareUrl(parts, await createShareLink(parts, actor, ana.weblog, entry.id, {}));
  await ana.configure({ visibility: "public" });
  const friend = await site.member("friend", ana.weblog, "admin");
  await site.get(earlier).expect(200);
  await site.get(entry.url).expect(200);

  expect((await teacher.submit(at("settings"), "Save", { rules: ALL_RULES })).text).toContain(
    "1 weblog now has",
  );
  await site.get(entry.url).expect(303);
  await site.get(earlier).expect(404);
  const weblog = (ana.weblog = await findWeblogById(parts, ana.weblog.id));
  expect((await ana.open(entry.editUrl)).text).toContain("only a leader of the team can change it");
  expect((await ana.submit(ana.editor("files"), "Delete Selected", { ids: upload.id })).status).toBe(403);
  await site.user("outsider");
  await site.configure({ "teams.whoMayCreate": "everyone" });
  const attempts = {
    "visibility.keptByTeam": [() => ana.configure({ visibility: "unlisted" })],
    "visibility.teamsChoice": [
      () => createWeblog(parts, actor, actor.id, { handle: "b", title: "b", visibility: "public" }),
    ],
    "entries.published": [() => ana.save({ id: entry.id, text: "Rude words" })],
    "teams.withheld.approveEntries": [
      () => importBytes(ana, wxr([oldPost(1, "rude")])),
      () => saveTemplate(parts, actor, weblog, { name: "Rude", source: "Rude words" }),
      () => changeAppearance(parts, actor, weblog, { css: 'body::after { content: "Rude" }' }),
      () => createShareLink(parts, actor, weblog, entry.id, {}),
      () => deleteUploads(parts, actor, weblog, { ids: [upload.id] }),
    ],
    "teams.withheld.keepVisibility": [
      () => invite(parts, actor, weblog, { username: "outsider", role: "reader" }),
      () => setTeamRole(parts, actor, weblog, { teamId: team.id, role: "remove" }),
    ],
    "teams.leadersDelete": [() => deleteWeblog(parts, actor, weblog, { handle: "ana" })],
    "teams.cannotLeave": [() => leaveTeam(parts, actor, team)],
    "common.forbidden": [
      () => releaseWeblog(parts, actor, weblog),
      () => updateTeam(parts, actor, team, { rules: [] }),
      () => createTeam(parts, actor, { name: "Ours" }),
    ],
  };
  for (const [reason, list] of Object.entries(attempts))
    for (const attempt of list)
      await expect.soft((async () => attempt())(), String(attempt)).rejects.toThrow(reason);

  const id = await post(
    site,
    callOf(
      "metaWeblog.newPost",
      "ana",
      "ana",
      PASSWORD,
      struct({ title: "By client" }),
      "<boolean>1</boolean>",
    ),
  );
  await post(site, callOf("mt.publishPost", id, "ana", PASSWORD));
  await friend.publish({ title: "By a friend" });
  expect(await parts.db("entries").where({ status: "published" }).pluck("title")).toEqual(["Approved"]);
  expect(
    await post(site, callOf("blogger.setTemplate", "", "ana", "ana", PASSWORD, "Rude", "main")),
  ).toMatchObject({ faultString: expect.stringContaining("only its leaders") });
  expect(await createWeblog(parts, actor, actor.id, { handle: "second", title: "Second" })).toMatchObject({
    teamId: team.id,
    visibility: "members",
  });
  await ana.submit(ana.editor("settings"), "Update Weblog Settings", { title: "Ana’s page" });
  await changeAppearance(parts, actor, weblog, { accent: "#f00" });
  expect((await ana.open("/page/ana")).text).toContain("Ana’s page");
});

test("a role on a weblog gives a team's leaders no powers there, and goes with the membership", async ({
  site,
}) => {
  const { teacher, team, at, ana } = await schoolClass(site);
  const head = await site.blogger("head", { visibility: "members" });
  await expect(
    setTeamRole(site.parts, await head.actor(), head.weblog, { teamId: team.id, role: "reader" }),
  ).rejects.toThrow("teamId");
  await teacher.submit(at("members"), "Send Invitation", { username: "head" });
  expect((await head.open(at())).status).toBe(404);
  await head.submit("/editor", "Accept");
  await head.submit(head.editor("members"), "Give Role");
  const news = await head.publish({ title: "Sports day" });
  await head.save({ title: "Staff only", status: "pending" });

  expect(news.status).toBe("published");
  expect((await ana.open(at())).text).toContain("Sports day");
  for (const page of ["waiting", `activity?user=${head.user.id}`])
    expect((await teacher.open(at(page))).text).not.toMatch(/Staff only|Sports day/);
  expect((await teacher.open(head.editor("entries"))).status).toBe(404);
  expect((await ana.open(at("waiting"))).status).toBe(403);

  expect((await accountsInTeamsCare(site.parts, team)).has(ana.user.id)).toBe(true);
  await invite(site.parts, await head.actor(), head.weblog, { username: "ana", role: "author" });
  expect([...(await accountsInTeamsCare(site.parts, team))]).toEqual([ana.user.id + 1]);
  await teacher.submit(at("members"), "Save", { [`role-${ana.user.id}`]: "remove" });
  expect([(await ana.open(news.url)).status, (await ana.open("/page/ben")).status]).toEqual([403, 403]);
});

test("an archived team's weblogs can be read and exported, and nothing else", async ({ site }) => {
  const { teacher, at, ana, ben } = await schoolClass(site, []);
  const entry = await ana.publish({ title: "Goodbye" });
  await teacher.submit(at("settings"), "Archive Team");
  const page = await ben.open(entry.url);
  expect([page.text.includes("Goodbye"), page.html.includes("<textarea")]).toEqual([true, false]);
  for (const person of [ana, teacher])
    expect((await person.open(ana.editor("entries/new"))).text).toContain("The team is archived");
  expect(
    await post(
      site,
      callOf("metaWeblog.newPost", "ana", "ana", PASSWORD, struct({ title: "More" }), "<boolean>1</boolean>"),
    ),
  ).toMatchObject({
    faultString: expect.stringContaining("archived"),
  });
  const download = await ana.request((await ana.open("/editor")).link("Download Export"));
  expect([download.status, download.headers.get("content-type")]).toEqual([200, "application/zip"]);
  expect((await teacher.submit(at("settings"), "Delete Team")).text).toContain("still owns weblogs");

  const next = await createTeam(site.parts, await teacher.actor(), { name: "5B" });
  expect((await teacher.submit(at("settings"), "Reopen Team")).text).toContain("Another team has this name");
  await teacher.submit(`/editor/teams/${next.id}/settings`, "Delete Team");
  await teacher.submit(at("settings"), "Reopen Team");
  expect((await ana.publish({ title: "Hello again" })).status).toBe("published");
});
