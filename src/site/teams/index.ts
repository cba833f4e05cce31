import { sql } from "../../platform/database/sql.js";
import { route } from "../../platform/http/editor-routes.js";
import { mayRead } from "../../weblogs/readers.js";
import { teamMember, teamPath, teamView } from "../../weblogs/teams/team-gate.js";
import { mayLeave } from "../../weblogs/teams/team-members.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { newestEntries } from "../newest-entries.js";
import { activityRoute } from "./activity.js";
import { waitingRoute } from "./waiting.js";

// Those of a team's pages that show entries and comments. The others are in weblogs/teams.

const newest = route(teamPath(), teamMember, {
  async show(visit) {
    const { parts, actor, team } = visit;
    const weblogs = await sql<Pick<Weblog, "id" | "handle" | "name" | "disabled" | "visibility">>(
      parts.db,
      `select id, handle, name, disabled, visibility from weblogs
       where id in (select id from weblogs where team_id = $1 union select weblog_id from team_roles where team_id = $1)
       order by lower(name), id`,
      [team.id],
    );
    // An unlisted weblog is for those who have its address, so it takes a role to find it here.
    const shown = weblogs.filter(
      (weblog) =>
        mayRead(parts, actor, weblog) &&
        (weblog.visibility !== "unlisted" || actor.isAdmin || actor.roles.has(weblog.id)),
    );
    return teamView(visit, "teams/entries", {
      ...(await newestEntries(visit, shown)),
      mayLeave: await mayLeave(parts, actor, team),
    });
  },
});

export const teamPages = [newest, waitingRoute, activityRoute];
