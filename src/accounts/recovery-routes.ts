import { message } from "../platform/errors.js";
import { route, type EditorRoute } from "../platform/http/editor-routes.js";
import { anyone, type Visit } from "../platform/http/gates.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import { findLink, type LinkPurpose } from "./account-links.js";
import { confirmAddress, requestLink, resetPassword } from "./recovery.js";
import { findUserById } from "./user.js";

const requestPaths = { reset: "/login/forgot", confirm: "/register/resend" };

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
async function showLink({ parts, param }: Visit, purpose: LinkPurpose): Promise<Reply> {
  const link = await findLink(parts, purpose, param("token"));
  const user = link && (await findUserById(parts, link.userId));
  return link && user
    ? view(`accounts/${purpose}`, { username: user.username, email: link.email, menus: [] })
    : { ...view("accounts/link-expired", { again: requestPaths[purpose], menus: [] }), status: 410 };
}

const reset = route("/login/reset/:token", anyone, {
  show: (visit) => showLink(visit, "reset"),
  async submit({ parts, param, body }) {
    await resetPassword(parts, param("token"), body);
    return redirect(parts.urls.path("/login"), message("accounts.reset.done"));
  },
});

const confirm = route("/register/confirm/:token", anyone, {
  show: (visit) => showLink(visit, "confirm"),
  async submit({ parts, actor, param }) {
    await confirmAddress(parts, param("token"));
    return redirect(parts.urls.path(actor ? "/editor/profile" : "/login"), message("accounts.confirm.done"));
  },
});

export const recoveryRoutes = [request("reset"), request("confirm"), reset, confirm];
