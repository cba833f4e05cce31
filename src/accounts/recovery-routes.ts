import { message } from "../platform/errors.js";
import { route, type EditorRoute } from "../platform/http/editor-routes.js";
import { anyone, type Visit } from "../platform/http/gates.js";
import { warning, type Notice } from "../platform/http/notices.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import { findLink, type LinkPurpose } from "./account-links.js";
import { minutesUntilLogin, obstacleTo } from "./check-login.js";
import { confirmAddress, requestLink, resetPassword } from "./recovery.js";
import { findUserById, type User } from "./user.js";

const requestPaths = {
  reset: "/login/forgot",
  confirm: "/register/resend",
  invite: "/login/forgot",
  once: "/login",
};

const request = (purpose: LinkPurpose): EditorRoute =>
  route(requestPaths[purpose], anyone, {
    show: ({ parts }) =>
      view("accounts/request-link", { purpose, canSendMail: canSendMail(parts), menus: [] }),
    async submit({ parts, req, body }) {
      await requestLink(parts, purpose, req.ip, body);
      return redirect(parts.urls.path("/login"), message(`accounts.request.${purpose}.sent`));
    },
  });

// Mail scanners open links, so only the page's button uses one up.
export async function showLink({ parts, param }: Visit, purpose: LinkPurpose): Promise<Reply> {
  const link = await findLink(parts, purpose, param("token"));
  const user = link && (await findUserById(parts, link.userId));
  return link && user
    ? view(`accounts/${purpose}`, { username: user.username, email: link.email, menus: [] })
    : { ...view("accounts/link-expired", { again: requestPaths[purpose], menus: [] }), status: 410 };
}

/** What would keep the user of a link from logging in just now. */
async function warningFor({ parts, req }: Visit, user: User): Promise<Notice | false> {
  const minutes = await minutesUntilLogin(parts, req.ip);
  const obstacle = obstacleTo(user) ?? (minutes > 0 && message("common.tooMany", { minutes }));
  return obstacle && warning(obstacle);
}

const reset = route("/login/reset/:token", anyone, {
  show: (visit) => showLink(visit, "reset"),
  async submit(visit) {
    const { parts, param, body } = visit;
    const wait = await warningFor(visit, await resetPassword(parts, param("token"), body));
    const notices = wait ? [message("accounts.reset.stored"), wait] : [message("accounts.reset.done")];
    return redirect(parts.urls.path("/login"), ...notices);
  },
});

const confirm = route("/register/confirm/:token", anyone, {
  show: (visit) => showLink(visit, "confirm"),
  async submit({ parts, actor, param }) {
    const obstacle = obstacleTo(await confirmAddress(parts, param("token")));
    const notices = [message("accounts.confirm.done"), ...(obstacle ? [warning(obstacle)] : [])];
    return redirect(parts.urls.path(actor ? "/editor/profile" : "/login"), ...notices);
  },
});

export const recoveryRoutes = [request("reset"), request("confirm"), reset, confirm];
