import { z } from "zod";
import { codeSheet } from "../../../accounts/code-sheet.js";
import { message, refuse } from "../../../platform/errors.js";
import { route, type EditorRoute } from "../../../platform/http/editor-routes.js";
import { globalAdmin, loggedIn, type Gate, type UserVisit } from "../../../platform/http/gates.js";
import type { Notice } from "../../../platform/http/notices.js";
import { json, redirect, view, type Reply } from "../../../platform/http/replies.js";
import { countAttempt } from "../../../platform/rate-limit.js";
import { flag, longText, MB, validate } from "../../../platform/validation.js";
import { mayCreateWeblog } from "../../who-may-create.js";
import { teamLeader, teamPath, teamUrl, teamView, type TeamVisit } from "../team-gate.js";
import type { Team } from "../team.js";
import { digestOfPlan, isLoadable, totalsOf, type Plan, type RosterOptions } from "./plan.js";
import { progressOf, showingProgress } from "./progress.js";
import type { Roster } from "./read-roster.js";
import { receiveFile } from "./receive-file.js";

// As many as are loaded before a proxy gives up on the answer.
const MOST_ROWS = 2000;
const LARGEST_LIST = MB;
const ADMIN_PAGE = "/admin/users/roster";

// A preview tells whether an address has an account.
const previews = { name: "roster previews", attempts: 60, minutes: 60 };

const typed = z.object({ list: longText(LARGEST_LIST), weblogs: flag.default(false) });

type RosterVisit = UserVisit & { team?: Team };

async function rosterView(visit: RosterVisit, name: string, data: object = {}): Promise<Reply> {
  const { parts, actor, team } = visit;
  const all = {
    address: team ? teamUrl(parts, team, "members/roster") : parts.urls.path(ADMIN_PAGE),
    offersWeblogs: await mayCreateWeblog(parts, actor),
    values: { weblogs: Boolean(team) },
    ...data,
  };
  return team ? teamView(visit as TeamVisit, name, all) : view(name, all);
}

const show = (visit: RosterVisit): Promise<Reply> => rosterView(visit, "teams/roster/form");

async function planned(visit: RosterVisit): Promise<{ roster: Roster; options: RosterOptions; plan: Plan }> {
  const { parts, actor, team, body } = visit;
  const { list, weblogs } = validate(typed, body);
  if (!actor.isAdmin) await countAttempt(parts, previews, actor.username);
  const [{ readRoster }, { planRoster }] = await Promise.all([
    import("./read-roster.js"),
    import("./plan-roster.js"),
  ]);
  const roster = await readRoster(list, MOST_ROWS);
  const options = { team, weblogs };
  return { roster, options, plan: await planRoster(parts, actor, roster, options) };
}

async function preview(visit: RosterVisit, plan: Plan): Promise<Reply> {
  const { list, weblogs } = visit.body;
  const values = { list, weblogs, plan: digestOfPlan(plan) };
  if (isLoadable(plan))
    return rosterView(visit, "teams/roster/preview", { plan, totals: totalsOf(plan), values });
  const problems = plan.steps.filter(({ problem }) => problem);
  const refusal: Notice = { ...(plan.obstacle ?? message("roster.notLoaded")), tone: "error" };
  const reply = await rosterView(visit, "teams/roster/form", { problems, values, notices: [refusal] });
  return reply.kind === "view" ? { ...reply, status: 422 } : reply;
}

async function load(visit: RosterVisit): Promise<Reply> {
  const { parts, actor, team, body } = visit;
  const wish = await planned(visit);
  if (!isLoadable(wish.plan)) throw refuse("conflict", "roster.changed");
  // A program may load a list unseen. A person gets what their preview showed, or nothing.
  if (body.plan !== undefined && body.plan !== digestOfPlan(wish.plan))
    throw refuse("conflict", "roster.changed");
  const { loadRoster } = await import("./load-roster.js");
  const slips = await showingProgress(parts, actor, (onProgress) =>
    loadRoster(parts, actor, wish, onProgress),
  );
  const done = message("roster.done", totalsOf(wish.plan));
  const back = team ? teamUrl(parts, team, "members") : parts.urls.path("/admin/users");
  return slips.length > 0 ? codeSheet(visit, slips, back, [done]) : redirect(back, done);
}

const routesAt = <Admitted extends RosterVisit>(path: string, gate: Gate<Admitted>): EditorRoute[] => [
  route(path, gate, { show, submit: load }),
  route(`${path}/preview`, gate, {
    onlyLooks: true,
    show,
    async submit(visit) {
      if (visit.body.edit) return rosterView(visit, "teams/roster/form", { values: visit.body });
      return preview(visit, (await planned(visit)).plan);
    },
  }),
  route(`${path}/upload`, gate, {
    onlyLooks: true,
    streamsBody: true,
    show,
    async submit(visit) {
      const { decodeTable } = await import("../../../platform/tables/decode-table.js");
      visit.body.list = decodeTable(await receiveFile(visit, LARGEST_LIST), visit.locale);
      return preview(visit, (await planned(visit)).plan);
    },
  }),
];

const progress = route("/editor/roster-progress", loggedIn, {
  async show({ parts, actor, t }) {
    const state = await progressOf(parts, actor);
    return json(state ? { ...state, text: t(`roster.progress.${state.step}`, { ...state }) } : {});
  },
});

export const rosterRoutes = [
  ...routesAt(teamPath("members/roster"), teamLeader),
  ...routesAt(ADMIN_PAGE, globalAdmin),
  progress,
];
