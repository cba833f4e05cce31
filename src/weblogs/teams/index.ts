import { groupsKnown } from "../../accounts/sign-on/linked-accounts.js";
import { teamsOfGroups } from "../../accounts/sign-on/test-view.js";
import { sql } from "../../platform/database/sql.js";
import type { Feature } from "../../platform/feature.js";
import { mainMenuPanels, membersPanels } from "../hooks.js";
import { mayCreateTeam, teamMakers } from "./edit-team.js";
import { followGroups, teamsFor } from "./groups.js";
import { teamMemberRoutes } from "./member-routes.js";
import { teamRoutes } from "./team-routes.js";
import { listTeamRoles, teamsAtHand } from "./team-weblogs.js";
import { findTeam, IS_ARCHIVED, teamsOf } from "./team.js";
import { teamWeblogRoutes } from "./weblog-routes.js";

const ownTeams = mainMenuPanels.on(async (parts, { actor }) => {
  const teams = await teamsOf(parts, actor.id);
  const invitations = await sql(
    parts.db,
    `select t.id, t.name, i.inviter_name from team_invitations i join teams t on t.id = i.team_id
     where i.user_id = $1 and not ${IS_ARCHIVED} order by i.created_at, t.id`,
    [actor.id],
  );
  if (teams.length + invitations.length === 0) return undefined;
  const data = { teams, invitations, mayCreate: await mayCreateTeam(parts, actor) };
  return { view: "teams/main-menu-panel", order: 60, data };
});

const teamsOfWeblog = membersPanels.on(async (parts, { actor, weblog }) => {
  const withRoles = await listTeamRoles(parts, weblog);
  const atHand = await teamsAtHand(parts, actor);
  const owner = weblog.teamId === null ? undefined : await findTeam(parts, weblog.teamId);
  if (!owner && withRoles.length + atHand.length === 0) return undefined;
  return { view: "teams/members-panel", data: { withRoles, atHand, owner } };
});

export const teams: Feature = {
  routes: [...teamRoutes, ...teamMemberRoutes, ...teamWeblogRoutes],
  settings: [teamMakers],
  subscriptions: [
    ownTeams,
    teamsOfWeblog,
    groupsKnown.on(followGroups),
    teamsOfGroups.on(async (parts, groups) => (await teamsFor(parts, groups)).map(({ name }) => name)),
  ],
};
