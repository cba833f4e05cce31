import { message } from "../../../platform/errors.js";
import { route } from "../../../platform/http/editor-routes.js";
import { redirect } from "../../../platform/http/replies.js";
import { idFrom } from "../../../platform/validation.js";
import { mayCreateWeblog } from "../../who-may-create.js";
import { teamLeader, teamPath, teamUrl, type TeamVisit } from "../team-gate.js";
import { accountsInTeamsCare } from "../team-members.js";
import { findJoinCode, joinRule, makeJoinCode, revokeJoinCode, wayForNewcomers } from "./join-codes.js";
import { JOIN_PAGE } from "./join-routes.js";
import { listMailInvitations, offersMailInvitations, withdrawMailInvitation } from "./mail-invitations.js";

/** What a team's Members page shows of the ways into the team. */
export async function waysIn({ parts, actor, team }: TeamVisit): Promise<object> {
  const { urls, settings } = parts;
  const open = await findJoinCode(parts, { teamId: team.id });
  const code = open?.code.replace(/(.{4})(?=.)/g, "$1-");
  return {
    mailInvitations: await listMailInvitations(parts, { team }),
    offersMail: offersMailInvitations(parts, actor, { team }),
    offersCode: settings.get(joinRule) !== "off",
    takesNewcomers: wayForNewcomers(parts) !== undefined,
    offersWeblogs: await mayCreateWeblog(parts, actor),
    joinCode: open && {
      code,
      expiresAt: open.expiresAt,
      page: urls.absolute(urls.path(JOIN_PAGE)),
      link: urls.absolute(urls.path(JOIN_PAGE, { code })),
    },
    inCare: Object.fromEntries([...(await accountsInTeamsCare(parts, team))].map((id) => [id, true])),
  };
}

const make = route(teamPath("members/code"), teamLeader, {
  async submit({ parts, actor, team, body }) {
    await makeJoinCode(parts, actor, team, body);
    return redirect(`${teamUrl(parts, team, "members")}#join-code`);
  },
});

const revoke = route(teamPath("members/code/revoke"), teamLeader, {
  async submit({ parts, actor, team }) {
    await revokeJoinCode(parts, actor, team);
    return redirect(teamUrl(parts, team, "members"), message("joining.revoked"));
  },
});

const withdrawal = route(teamPath("members/mail-invitations/:id/withdraw"), teamLeader, {
  async submit({ parts, team, param }) {
    await withdrawMailInvitation(parts, { team }, idFrom(param("id")));
    return redirect(teamUrl(parts, team, "members"), message("members.withdrawn"));
  },
});

export const leaderRoutes = [make, revoke, withdrawal];
