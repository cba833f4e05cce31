import { TOTP } from "otpauth";
import { mailLink } from "../../src/accounts/account-links.js";
import { resetWithCode } from "../../src/accounts/first-login.js";
import { createLoginLink } from "../../src/accounts/operator-login.js";
import { listTables } from "../../src/backup/tables.js";
import { saveGroup } from "../../src/planet/groups/edit-groups.js";
import { subscribe } from "../../src/planet/subscriptions/subscribe.js";
import { operator } from "../../src/platform/actor.js";
import { announceChange } from "../../src/platform/cache/changes.js";
import { MINUTE } from "../../src/platform/clock.js";
import { sql } from "../../src/platform/database/sql.js";
import { customizeTheme } from "../../src/themes/custom/choose-theme.js";
import { deleteTemplate } from "../../src/themes/custom/manage-templates.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";
import { createTeam } from "../../src/weblogs/teams/edit-team.js";
import { makeJoinCode } from "../../src/weblogs/teams/joining/join-codes.js";
import { addMailInvitation } from "../../src/weblogs/teams/joining/mail-invitations.js";
import { addTeamInvitation, addTeamMember } from "../../src/weblogs/teams/team-members.js";
import { openForm } from "../entries/support.js";
import { plantGarden } from "../permissions/garden.js";
import { rss } from "../planet/support.js";
import { webServer } from "../support/loopback-servers.js";
import { siteWithMail } from "../support/mail.js";
import { PASSWORD } from "../support/visitor.js";
import { sendFiles } from "../uploads/files.js";

export const FEED = rss("Elsewhere", [{ title: "News", link: "http://elsewhere.example/news" }]);
const TRACKBACK = "<response><error>0</error></response>";
const TOTP_SECRET = "JBSWY3DPEHPK3PXP";

/** A site on which every button of the editor shows somewhere. `pages` are those that no route's path leads to. */
export async function busySite(startSite) {
  const { site, newMails } = await siteWithMail((env) => startSite({ ...env, OUTBOUND_ALLOW: "127.0.0.1" }));
  const { parts } = site;
  const { db } = parts;
  const web = await webServer(({ method }, res) => res.end(method === "POST" ? TRACKBACK : FEED));
  const { people, team } = await plantGarden(site);
  const { admin: ada, limited: cy, outsider: eve, leader, root, stranger } = people;
  const { weblog } = ada;
  const weblogId = weblog.id;
  const actor = await ada.actor();
  const createdAt = site.clock.now();

  await site.configure({ "planet.enabled": true, "users.registration": "confirmation" });
  const feed = await subscribe(parts, operator, { feedUrl: `${web.url}/feed` });
  await saveGroup(parts, operator, { title: "Friends" });
  await db("pingTargets").update({ url: web.url });
  await db("pingTargets").insert({ id: 2, name: "Common", url: web.url });
  await sql(db, "select setval(pg_get_serial_sequence('ping_targets', 'id'), 2)");
  await db("jobs").insert({
    queue: "websub",
    payload: {},
    runAt: createdAt,
    failedAt: createdAt,
    lastError: "Down",
  });
  await db("entries").where({ id: 1 }).update({ allowComments: false, commentDays: 7 });
  const open = await ada.publish({ title: "Open" });
  const pending = await cy.publish({ title: "Pending" });
  await (await openForm(ada, open.editUrl)).autosave({ text: "Not posted yet" });

  await customizeTheme(parts, actor, weblog);
  await saveTemplate(parts, actor, weblog, { id: 1, source: "A second text" });
  await deleteTemplate(parts, actor, weblog, (await saveTemplate(parts, actor, weblog, { name: "Old" })).id);
  await db("weblogs").where({ id: weblogId }).update({ theme: "basic" });
  await customizeTheme(parts, await eve.actor(), eve.weblog);
  await db("bookmarkFolders").insert({ weblogId, name: "Spare" });
  await db("totalHits").insert({ weblogId, hits: 1 });
  const { id: _id, revision: _revision, ...comment } = await db("comments").first();
  await db("comments").insert({ ...comment, key: "b", place: "b", status: "spam" });
  await sendFiles(ada, { "feed.xml": FEED }, { page: "transfer", button: "Dry Run" });
  await db("imports").update({ options: { dryRun: true } });
  await site.runTask("imports");

  const invitation = { role: "author", inviterName: "Someone", createdAt };
  await db("invitations").insert({ ...invitation, weblogId, userId: root.user.id });
  await db("invitations").insert({ ...invitation, weblogId: eve.weblog.id, userId: ada.user.id });
  const empty = await createTeam(parts, operator, { name: "Empty", leader: "gus" });
  await addTeamMember(parts, empty, eve.user.id, "member");
  await addTeamInvitation(parts, operator, team, cy.user, "member");
  await db("heldForms").insert({ userId: ada.user.id, url: "/gone", fields: "[]", createdAt });
  await ada.submit("/editor/words", "Add Word", { word: "hollyhock" });
  await site.newVisitor().logIn("ada");

  const fay = await site.user("fay");
  await db("users").where({ id: fay.user.id }).update({ totpSecret: TOTP_SECRET });
  const gil = (await site.user("gil")).user;
  const hal = (await site.user("hal")).user;
  await db("users").where({ id: gil.id }).update({ awaiting: "approval" });
  await db("users").where({ id: hal.id }).update({ awaiting: "confirmation" });
  await newMails();
  for (const purpose of ["reset", "confirm"]) await mailLink(parts, hal, purpose);
  const links = (await newMails()).map(({ link }) => new URL(link).pathname);

  const ivy = (await site.user("ivy")).user;
  await db("users").where({ id: ivy.id }).update({ madeByTeamId: team.id });
  await addTeamMember(parts, team, ivy.id, "member");
  const slip = await resetWithCode(parts, operator, ivy.id);
  const gus = await leader.actor();
  const choir = await createTeam(parts, operator, { name: "Choir", leader: "gus" });
  await makeJoinCode(parts, gus, choir, {});
  await newMails();
  await mailLink(parts, ivy, "invite");
  await addMailInvitation(parts, gus, { weblog }, { email: "far@example.org", role: "reader" });
  await addMailInvitation(
    parts,
    gus,
    { team },
    { email: "eve@example.org", role: "member", userId: eve.user.id },
  );
  links.push(...(await newMails()).map(({ link }) => new URL(link).pathname));
  links.push(`/register/join?code=${(await db("joinCodes").first()).code}`);
  await db("users")
    .where({ id: (await site.user("kay")).user.id })
    .update({ disabled: true });
  const jo = await site.admin("jo");
  await site.configure({ "signOn.oidc.issuer": web.url, "signOn.oidc.clientId": "platen" });
  await db("signOns").insert({
    userId: fay.user.id,
    provider: "oidc",
    issuer: web.url,
    subject: "1",
    seen: { name: "fay" },
  });
  links.push(new URL(await createLoginLink(parts, ada.user)).pathname);
  await announceChange(parts, "all");
  site.clock.advance(MINUTE);

  const at = (person, ...addresses) =>
    addresses.map((address) => ({ person, open: () => person.open(address) }));
  const pages = [
    ...at(ada, open.editUrl, pending.editUrl, ada.editor(`comments/new/${open.id}`)),
    ...at(
      ada,
      ...["entries?status=trashed", "bookmarks/new", "bookmarks/folders/new", "theme/folio"].map(ada.editor),
    ),
    ...at(ada, ada.editor("templates/1/history?version=1"), ada.editor("categories/3/delete")),
    ...at(eve, eve.editor("templates/macros")),
    ...at(ada, ada.editor("members")),
    ...at(eve, eve.editor("members")),
    ...at(cy, cy.editor("resign"), "/editor"),
    ...at(leader, `/editor/teams/${empty.id}/settings`, ada.editor("members"), ada.editor("settings/delete")),
    ...at(leader, "/editor/create-team"),
    ...at(fay, "/editor/security"),
    ...at(root, "/admin/ping-targets/2", `/admin/users/${fay.user.id}`, `/admin/users/${gil.id}/delete`),
    ...at(root, `/editor/teams/${team.id}/settings`, `/admin/planet/subscriptions/${feed.id}`),
    ...at(stranger, ...links),
    ...at(eve, "/editor"),
    ...at(leader, `/editor/teams/${choir.id}/members`),
    ...at(jo, "/editor/profile/delete"),
    ...[
      [leader, `/editor/teams/${team.id}/members/roster`],
      [root, "/admin/users/roster"],
    ].map(([person, page]) => ({ person, open: () => person.submit(page, "Preview", { list: "Kim Lee" }) })),
    { person: root, open: () => root.submit("/admin/users", "Delete", { ids: ivy.id }) },
    { person: stranger, open: () => stranger.logIn("ivy", slip.code) },
    {
      person: stranger,
      async open() {
        await site.configure({ "users.requireTwoFactor": "admins" });
        return stranger.logIn("jo");
      },
    },
    {
      person: stranger,
      open: () => stranger.submit("/login", "Login", { username: "fay", password: PASSWORD }),
    },
  ];
  const codeOf = (secret = TOTP_SECRET) => new TOTP({ secret }).generate({ timestamp: +site.clock.now() });
  return { site, web, people: { ada, leader, root, stranger }, pages, codeOf };
}

/** Gives a function that brings every row back as it is now. */
export async function rememberRows({ parts }) {
  const tables = await listTables(parts.db);
  await sql(parts.db, "create schema remembered");
  await sql(parts.db, tables.map(({ name }) => `create table remembered.${name} as table ${name}`).join(";"));
  const statements = tables.map(({ name, columns }) => {
    const list = columns.map((column) => `"${column}"`).join();
    return `delete from ${name}; insert into ${name} (${list}) overriding system value select ${list} from remembered.${name}`;
  });
  return async () => {
    await sql(parts.db, ["set local session_replication_role = replica", ...statements].join(";"));
    await announceChange(parts, "all");
  };
}
