import { hasSignOn } from "../../accounts/sign-on/settings.js";
import { message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin, loggedIn } from "../../platform/http/gates.js";
import { paging } from "../../platform/http/paging.js";
import { redirect, view, type Reply } from "../../platform/http/replies.js";
import { literalPattern, sql } from "../../platform/database/sql.js";
import { offeredVisibilities, visibilityChoices } from "../visibility.js";
import { archiveTeam, createTeam, deleteTeam, mayCreateTeam, teamMakers, updateTeam } from "./edit-team.js";
import { setTeamGroups } from "./groups.js";
import { teamLeader, teamPath, teamUrl, teamView, type TeamVisit } from "./team-gate.js";
import { chosenRules, IS_ARCHIVED, isArchived } from "./team.js";

const all = route("/admin/teams", globalAdmin, {
  tab: { area: "admin", order: 35, label: "teams.title" },
  async show(visit) {
    const { offset, limit, cut } = paging(visit);
    const teams = await sql(
      visit.parts.db,
      `select t.*, ${IS_ARCHIVED} as is_archived,
         (select count(*) from team_members where team_id = t.id) as members,
         (select count(*) from weblogs where team_id = t.id) as weblogs,
         (select string_agg(u.full_name, ', ' order by u.full_name) from team_members m join users u on u.id = m.user_id
          where m.team_id = t.id and m.role = 'leader') as leaders
       from teams t where name ilike $1 order by ${IS_ARCHIVED}, lower(name), id offset $2 limit $3`,
      [`%${literalPattern(visit.query.q?.trim() ?? "")}%`, offset, limit],
    );
    return view("teams/all", { ...cut(teams), values: visit.query });
  },
});

const create = route("/editor/create-team", loggedIn, {
  tab: {
    area: "account",
    order: 25,
    label: "teams.create",
    when: ({ settings }) => settings.get(teamMakers) === "everyone",
  },
  show: async ({ parts, actor, t }) =>
    view("teams/create", {
      mayCreate: await mayCreateTeam(parts, actor),
      visibilities: visibilityChoices(t, offeredVisibilities(parts, actor, "members")),
      chosenRules,
      values: { visibility: "members", rules: ["keepVisibility"] },
    }),
  async submit({ parts, actor, body }) {
    const team = await createTeam(parts, actor, body);
    return redirect(teamUrl(parts, team, "members"), message("teams.created", { name: team.name }));
  },
});

function showSettings(visit: TeamVisit): Reply {
  const { parts, actor, team, t } = visit;
  return teamView(visit, "teams/settings", {
    visibilities: visibilityChoices(t, offeredVisibilities(parts, actor, team.visibility)),
    chosenRules,
    isArchived: isArchived(team),
    mapsGroups: actor.isAdmin && hasSignOn(parts),
    values: team,
  });
}

const settings = route(teamPath("settings"), teamLeader, {
  show: showSettings,
  async submit({ parts, actor, team, body }) {
    const count = await updateTeam(parts, actor, team, body);
    const notice = count > 0 ? message("teams.savedWithVisibility", { count }) : message("common.saved");
    return redirect(teamUrl(parts, team, "settings"), notice);
  },
});

const groups = route(teamPath("settings/groups"), teamLeader, {
  show: showSettings,
  async submit({ parts, actor, team, body }) {
    await setTeamGroups(parts, actor, team, body);
    return redirect(teamUrl(parts, team, "settings"), message("common.saved"));
  },
});

const archive = route(teamPath("settings/archive"), teamLeader, {
  async submit({ parts, actor, team, body }) {
    const archived = body.archived !== "false";
    await archiveTeam(parts, actor, team, archived);
    const notice = message(archived ? "teams.archived" : "teams.reopened", { name: team.name });
    return redirect(teamUrl(parts, team, "settings"), notice);
  },
});

const remove = route(teamPath("settings/delete"), teamLeader, {
  async submit({ parts, actor, team }) {
    await deleteTeam(parts, actor, team);
    return redirect(parts.urls.path("/editor"), message("weblogs.deleted", { name: team.name }));
  },
});

export const teamRoutes = [all, create, settings, groups, archive, remove];
