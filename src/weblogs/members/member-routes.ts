import { message } from "../../platform/errors.js";
import { route, type EditorRoute } from "../../platform/http/editor-routes.js";
import { loggedIn } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { json, orderedPanels, redirect, view, type Reply } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { membersPanels } from "../hooks.js";
import { editorPath, member, type WeblogVisit } from "../member-gate.js";
import {
  inviteByMail,
  listMailInvitations,
  offersMailInvitations,
  withdrawMailInvitation,
} from "../teams/joining/mail-invitations.js";
import { answerInvitation, invite, withdrawInvitation } from "./invitations.js";
import { listInvited, listMembers, suggestMembers } from "./member.js";
import { changeRoles, resign } from "./membership.js";

async function show(visit: WeblogVisit): Promise<Reply> {
  const { parts, actor, weblog } = visit;
  const members = await listMembers(parts, weblog);
  return view("weblogs/members", {
    members,
    panels: orderedPanels(await membersPanels.run(parts, visit)),
    invited: await listInvited(parts, weblog),
    mailInvitations: await listMailInvitations(parts, { weblog }),
    offersMail: offersMailInvitations(parts, actor, { weblog }),
    // Most who are invited to a private weblog are only meant to read it.
    values: {
      role: weblog.visibility === "members" ? "reader" : "author",
      ...Object.fromEntries(members.map(({ id, role }) => [`role-${id}`, role])),
    },
  });
}

const list = route(editorPath("members"), member("admit"), {
  tab: { area: "preferences", order: 40, label: "members.title" },
  show,
  async submit({ parts, actor, weblog, body }) {
    await changeRoles(parts, actor, weblog, body);
    return redirect(parts.urls.editor(weblog, "members"), message("common.saved"));
  },
});

const suggestions = route(editorPath("members/suggestions"), member("admit"), {
  show: async ({ parts, weblog, query }) => json(await suggestMembers(parts, weblog, query.q)),
});

const invitation = route(editorPath("members/invite"), member("admit"), {
  show,
  async submit({ parts, actor, weblog, body }) {
    if (String(body.username).includes("@")) {
      const username = await inviteByMail(parts, actor, { weblog }, body);
      return redirect(parts.urls.editor(weblog, "members"), message("members.invited", { username }));
    }
    const { username, isMailed } = await invite(parts, actor, weblog, body);
    const notice = isMailed
      ? message("members.invited", { username })
      : warning(message("members.invitedWithoutMail", { username }));
    return redirect(parts.urls.editor(weblog, "members"), notice);
  },
});

const withdrawal = route(editorPath("members/invitations/:id/withdraw"), member("admit"), {
  async submit({ parts, actor, weblog, param }) {
    await withdrawInvitation(parts, actor, weblog, idFrom(param("id")));
    return redirect(parts.urls.editor(weblog, "members"), message("members.withdrawn"));
  },
});

const mailWithdrawal = route(editorPath("members/mail-invitations/:id/withdraw"), member("admit"), {
  async submit({ parts, weblog, param }) {
    await withdrawMailInvitation(parts, { weblog }, idFrom(param("id")));
    return redirect(parts.urls.editor(weblog, "members"), message("members.withdrawn"));
  },
});

const resignation = route(editorPath("resign"), member("read"), {
  show: () => view("weblogs/resign"),
  async submit({ parts, actor, weblog }) {
    await resign(parts, actor, weblog);
    return redirect(parts.urls.path("/editor"), message("members.resigned", { name: weblog.name }));
  },
});

const answer = (choice: "accept" | "decline"): EditorRoute =>
  route(`/editor/invitations/:id/${choice}`, loggedIn, {
    async submit({ parts, actor, param }) {
      const { name } = await answerInvitation(parts, actor, idFrom(param("id")), choice);
      return redirect(parts.urls.path("/editor"), message(`members.${choice}.done`, { name }));
    },
  });

export const memberRoutes = [
  list,
  suggestions,
  invitation,
  withdrawal,
  mailWithdrawal,
  resignation,
  answer("accept"),
  answer("decline"),
];
