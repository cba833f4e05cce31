import { operator } from "../../../src/platform/actor.js";
import { createTeam } from "../../../src/weblogs/teams/edit-team.js";
import { setTeamGroups } from "../../../src/weblogs/teams/groups.js";
import { setTeamRole } from "../../../src/weblogs/teams/team-weblogs.js";

/** A closed weblog that the group "staff" reads. Gives its one entry. */
export async function staffRoom(site) {
  const head = await site.blogger("head", { weblog: "staff-room", visibility: "members" });
  const team = await createTeam(site.parts, operator, { name: "Staff" });
  await setTeamGroups(site.parts, operator, team, { memberGroups: "Staff", leaderGroups: "heads" });
  await setTeamRole(site.parts, operator, head.weblog, { teamId: team.id, role: "reader" });
  return head.publish({ title: "Rota", text: "Who has yard duty" });
}

export const loggedInAs = async (visitor) =>
  /Logged in as (\S+)/.exec((await visitor.open("/editor")).text)?.[1];

/** An application password and a feed address, and a function that tells the status which each of them gets. */
export async function otherWaysIn(site, visitor, username, proof = {}) {
  const made = await visitor.submit("/editor/security", "Create Password", { name: "Reader", ...proof });
  const [password] = /(\w{4}-){5}\w{4}/.exec(made.text);
  const feed = (await visitor.open("/editor/reading/feeds"))
    .all("input")
    .find(({ attribs }) => attribs.id === "feed-all");
  return async () => [
    (await site.get("/feeds/atom").auth(username, password)).status,
    (await site.get(feed.attribs.value)).status,
  ];
}
