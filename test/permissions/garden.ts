import { createAppPassword } from "../../src/accounts/app-passwords.js";
import { operator } from "../../src/platform/actor.js";
import { sql } from "../../src/platform/database/sql.js";
import { createShareLink } from "../../src/reader/share-links/share-link.js";
import { saveTemplate } from "../../src/themes/custom/save-template.js";
import { createTeam } from "../../src/weblogs/teams/edit-team.js";
import { addTeamMember } from "../../src/weblogs/teams/team-members.js";
import { handToTeam } from "../../src/weblogs/teams/team-weblogs.js";
import { PASSWORD } from "../support/visitor.js";
import { picture, sendFiles } from "../uploads/files.js";

/** In every text of the weblog "garden" that only its members may see. */
export const SECRET = "hollyhock";

/** A route's path with its blanks filled in. */
export const addressOf = ({ path }, handle = "garden", id = 1) =>
  path
    .replace(":handle", handle)
    .replace("theme/:name", "theme/basic")
    .replace(/[:*]\w+/g, String(id))
    .replace(/[{}]/g, "");

/** A weblog that owns row 1 of each table, so that 1 fits any id in any route, and one person of each kind. */
export async function plantGarden(site) {
  const { db } = site.parts;
  const admin = await site.blogger("ada", { weblog: "garden" });
  const people = {
    admin,
    author: await site.member("bo", admin.weblog, "author"),
    limited: await site.member("cy", admin.weblog, "limited"),
    disabled: await site.member("di", admin.weblog, "admin"),
    outsider: await site.blogger("eve", { weblog: "yard" }),
    root: await site.admin(),
    stranger: site.newVisitor(),
    reader: await site.user("flo"),
    leader: await site.user("gus"),
  };
  const team = await createTeam(site.parts, operator, { name: SECRET, leader: "gus" });
  for (const { user } of [people.reader, admin]) await addTeamMember(site.parts, team, user.id, "member");
  await handToTeam(site.parts, operator, admin.weblog, { teamId: team.id });
  for (const [name, person] of Object.entries(people))
    person.token = (await person.open(name === "stranger" ? "/login" : "/logout")).token;
  await db("users").where({ username: "di" }).update({ disabled: true, isAdmin: true });

  const { limited, author } = people;
  const entry = await limited.saveDraft({ title: SECRET, text: `A first ${SECRET}`, tags: [SECRET] });
  await author.publish({ id: entry.id, text: `A second ${SECRET}` });
  const draft = await limited.saveDraft({ title: SECRET });
  const trashed = await author.publish({ id: (await limited.saveDraft({ title: SECRET })).id });
  await db("entries").where({ id: trashed.id }).update({ status: "trashed", trashedFrom: "published" });
  await people.outsider.publish({ title: "Over the fence" });

  const weblogId = admin.weblog.id;
  const now = site.clock.now();
  await db("categories")
    .where({ weblogId })
    .update({ name: SECRET, path: `/${SECRET}` });
  await db("categories").insert({ weblogId, name: "Spare", path: "/Spare" });
  await sendFiles(admin, { [`${SECRET}.png`]: await picture(4, 4).png().toBuffer() });
  await createAppPassword(site.parts, await admin.actor(), { name: SECRET, passwordForClient: PASSWORD });
  await db("bookmarkFolders").insert({ weblogId, name: SECRET });
  await db("bookmarks").insert({
    weblogId,
    name: SECRET,
    url: site.url,
    feedUrl: "",
    priority: 1,
    weight: 1,
  });
  await saveTemplate(site.parts, await admin.actor(), admin.weblog, { name: SECRET, source: SECRET });
  await db("referrers").insert({ weblogId, url: `${site.url}${SECRET}`, totalHits: 1, day: now, dayHits: 1 });
  // No button may reach a real ping service.
  await db("pingTargets").delete();
  await db("pingTargets").insert({ id: 1, weblogId, name: SECRET, url: site.url });
  await db("comments").insert({
    ...{
      weblogId,
      entryId: entry.id,
      key: "a",
      place: "a",
      kind: "comment",
      status: "pending",
      postedAt: now,
    },
    ...{ name: SECRET, email: "", url: "", title: "", content: SECRET, contentHtml: SECRET },
    ...{ isHtml: false, mailReplies: false, announced: true },
  });
  await createShareLink(site.parts, await author.actor(), admin.weblog, entry.id, {});
  return { people, team, entryIds: [entry.id, draft.id, trashed.id] };
}

/** Gives a function that reads, by table, the rows that `where(columns, table)` picks. */
export async function watchTables(site, where) {
  const tables = await sql(
    site.parts.db,
    `select table_name as name, array_agg(column_name::text) as columns from information_schema.columns
     where table_schema = current_schema group by 1`,
  );
  const picks = tables.flatMap(({ name, columns }) => {
    const condition = where(columns, name);
    return condition
      ? [`(select json_agg(t order by t::text)::text from ${name} t where ${condition}) as ${name}`]
      : [];
  });
  return async () => (await sql(site.parts.db, `select ${picks.join(", ")}`))[0];
}
