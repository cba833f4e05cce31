import { message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { loggedIn } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { redirect, type Reply } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { waysIn } from "./joining/leader-routes.js";
import { inviteByMail } from "./joining/mail-invitations.js";
import { teamLeader, teamMember, teamPath, teamUrl, teamView, type TeamVisit } from "./team-gate.js";
import {
  answerTeamInvitation,
  changeTeamRoles,
  inviteToTeam,
  leaveTeam,
  withdrawTeamInvitation,
} from "./team-members.js";
import { isArchived, listTeamPeople } from "./team.js";

async function show(visit: TeamVisit): Promise<Reply> {
  const { parts, team } = visit;
  const members = await listTeamPeople(parts, team);
  return teamView(visit, "teams/members", {
    ...(await waysIn(visit)),
    members,
    invited: await listTeamPeople(parts, team, "team_invitations"),
    isArchived: isArchived(team),
    values: { role: "member", ...Object.fromEntries(members.map(({ id, role }) => [`role-${id}`, role])) },
  });
}

const list = route(teamPath("members"), teamLeader, {
  show,
  async submit({ parts, actor, team, body }) {
    await changeTeamRoles(parts, actor, team, body);
    return redirect(teamUrl(parts, team, "members"), message("common.saved"));
  },
});

const invitation = route(teamPath("members/invite"), teamLeader, {
  show,
  async submit({ parts, actor, team, body }) {
    if (String(body.username).includes("@")) {
      const username = await inviteByMail(parts, actor, { team }, body);
      return redirect(teamUrl(parts, team, "members"), message("members.invited", { username }));
    }
    const { username, outcome } = await inviteToTeam(parts, actor, team, body);
    const notices = {
      added: message("teams.added", { username }),
      mailed: message("members.invited", { username }),
      invited: warning(message("teams.invitedWithoutMail", { username })),
    };
    return redirect(teamUrl(parts, team, "members"), notices[outcome]);
  },
});

const withdrawal = route(teamPath("members/invitations/:id/withdraw"), teamLeader, {
  async submit({ parts, actor, team, param }) {
    await withdrawTeamInvitation(parts, actor, team, idFrom(param("id")));
    return redirect(teamUrl(parts, team, "members"), message("members.withdrawn"));
  },
});

const leaving = route(teamPath("leave"), teamMember, {
  async submit({ parts, actor, team }) {
    await leaveTeam(parts, actor, team);
    return redirect(parts.urls.path("/editor"), message("members.resigned", { name: team.name }));
  },
});

const answer = route("/editor/team-invitations/:id", loggedIn, {
  async submit({ parts, actor, param, body }) {
    const accepts = body.answer === "accept";
    const { name } = await answerTeamInvitation(parts, actor, idFrom(param("id")), accepts);
    return redirect(
      parts.urls.path("/editor"),
      message(`members.${accepts ? "accept" : "decline"}.done`, { name }),
    );
  },
});

export const teamMemberRoutes = [list, invitation, withdrawal, leaving, answer];
