import { operator } from "../../src/platform/actor.js";
import { createTeam } from "../../src/weblogs/teams/edit-team.js";

/** A team on a site that takes no registrations, and its leader, who is no admin. */
export async function teacherOf(site, name, username = "teacher", fields = {}) {
  await site.configure({ "users.registration": "closed" });
  const teacher = await site.user(username);
  const team = await createTeam(site.parts, operator, { name, leader: username, ...fields });
  const members = `/editor/teams/${team.id}/members`;
  const preview = (list, more) => teacher.submit(`${members}/roster`, "Preview", { list, ...more });
  const load = async (list, more) => teacher.submit(await preview(list, more), "Add These People");
  return Object.assign(teacher, { team, members, preview, load });
}

export const membersOf = ({ parts }, { id }) =>
  parts
    .db("teamMembers")
    .join("users", "users.id", "userId")
    .where({ teamId: id })
    .orderBy("userId")
    .pluck("username");
