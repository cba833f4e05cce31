import { forbidden, notFound } from "../../platform/errors.js";
import { loggedIn, type Gate, type UserVisit } from "../../platform/http/gates.js";
import { view, type ViewReply } from "../../platform/http/replies.js";
import type { Parts } from "../../platform/parts.js";
import { idFrom } from "../../platform/validation.js";
import { findTeam, roleInTeam, type Team } from "./team.js";

export type TeamVisit = UserVisit & { team: Team; leads: boolean };

/** The route of one of a team's pages, to go with `teamUrl`. */
export const teamPath = (page = ""): string => `/editor/teams/:team${page && `/${page}`}`;

export const teamUrl = ({ urls }: Parts, team: { id: number }, page = ""): string =>
  urls.path(teamPath(page).replace(":team", String(team.id)));

/** To anyone but its members and global admins, a team does not exist. */
const teamGate = (needs: "teamMember" | "teamLeader"): Gate<TeamVisit> => ({
  needs,
  async admit(arrived) {
    const visit = loggedIn.admit(arrived);
    const { parts, actor } = visit;
    const team = await findTeam(parts, idFrom(visit.param("team")));
    const role = team && (actor.isAdmin ? "leader" : await roleInTeam(parts, team, actor.id));
    if (!team || !role) throw notFound();
    if (needs === "teamLeader" && role !== "leader") throw forbidden();
    return { ...visit, team, leads: role === "leader" };
  },
});

export const teamMember = teamGate("teamMember");
export const teamLeader = teamGate("teamLeader");

/** A view that extends `teams/layout.njk`. It gets `team`, `leads` and `teamUrl(page)`. */
export const teamView = (
  { parts, team, leads }: TeamVisit,
  name: string,
  data: ViewReply["data"] = {},
): ViewReply => view(name, { team, leads, teamUrl: (page: string) => teamUrl(parts, team, page), ...data });
