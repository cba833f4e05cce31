import { logIn } from "../../../accounts/login-steps.js";
import { allowedDomains } from "../../../accounts/registration-settings.js";
import { message, Refusal } from "../../../platform/errors.js";
import { route } from "../../../platform/http/editor-routes.js";
import { anyone, loggedIn, type Visit } from "../../../platform/http/gates.js";
import { redirect, view, type Reply } from "../../../platform/http/replies.js";
import { timeZoneChoices } from "../../../platform/i18n/choices.js";
import { idFrom } from "../../../platform/validation.js";
import { acceptAsNewcomer, answerWithAccount, findInvitation, mayMakeAccount } from "./accept-invitation.js";
import {
  askForInvitation,
  checkJoinCode,
  joinAsNewcomer,
  joinWithAccount,
  wayForNewcomers,
} from "./join-codes.js";
import { nameOf, roleLabel, type Place } from "./mail-invitations.js";

// The pages of whoever has a join code or an invitation.

export const JOIN_PAGE = "/register/join";

const joined = (place: Place) => message("members.accept.done", { name: nameOf(place) });

const joinView = ({ locale }: Visit, place: Place, timeZone: string, data: object): Reply =>
  view("teams/joining/join", {
    name: nameOf(place),
    isTeam: Boolean(place.team),
    timeZones: timeZoneChoices(timeZone),
    menus: [],
    values: { locale, timeZone },
    ...data,
  });

const byCode = route(JOIN_PAGE, anyone, {
  async show(visit) {
    const { parts, req, query } = visit;
    if (!query.code) return view("teams/joining/code", { menus: [] });
    try {
      const { team, inviter } = await checkJoinCode(parts, req.ip, query.code);
      const data = { inviter: inviter.fullName, role: "teams.role.member", way: wayForNewcomers(parts) };
      return joinView(visit, { team }, inviter.timeZone, { ...data, domains: allowedDomains(parts) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const notices = [{ ...(error.fields.code ?? error.reason), tone: "error" as const }];
      return { ...view("teams/joining/code", { menus: [], values: query, notices }), status: error.status };
    }
  },
  async submit(visit) {
    const { parts, actor, req, query, body } = visit;
    const open = await checkJoinCode(parts, req.ip, query.code);
    if (actor) {
      await joinWithAccount(parts, actor, open);
      return redirect(parts.urls.path("/editor"), joined({ team: open.team }));
    }
    if (wayForNewcomers(parts) !== "mail")
      return logIn(visit, await joinAsNewcomer(parts, open, req.ip, body), joined({ team: open.team }));
    const email = await askForInvitation(parts, open, req.ip, body);
    return redirect(req.originalUrl, message("accounts.linkMailed", { email }));
  },
});

// Mail scanners open links, so only the page's button uses one up.
const byLink = route("/register/invitation/:token", anyone, {
  async show(visit) {
    const invitation = await findInvitation(visit.parts, { token: visit.param("token") });
    if (!invitation) return { ...view("teams/joining/gone", { menus: [] }), status: 410 };
    const { place, inviter, role } = invitation;
    const way = (await mayMakeAccount(visit.parts, invitation)) ? "form" : undefined;
    const data = { inviter: inviter.fullName, role: roleLabel(place, role), way };
    return joinView(visit, place, inviter.timeZone, data);
  },
  async submit(visit) {
    const { parts, actor, param, body } = visit;
    const token = param("token");
    if (actor)
      return redirect(
        parts.urls.path("/editor"),
        joined(await answerWithAccount(parts, actor, { token }, true)),
      );
    const { user, place } = await acceptAsNewcomer(parts, token, body);
    return logIn(visit, user, joined(place));
  },
});

const onMainMenu = route("/editor/address-invitations/:id", loggedIn, {
  async submit({ parts, actor, param, body }) {
    const accepts = body.answer === "accept";
    const place = await answerWithAccount(
      parts,
      actor,
      { id: idFrom(param("id")), userId: actor.id },
      accepts,
    );
    const notice = accepts ? joined(place) : message("members.decline.done", { name: nameOf(place) });
    return redirect(parts.urls.path("/editor"), notice);
  },
});

export const joinRoutes = [byCode, byLink, onMainMenu];
