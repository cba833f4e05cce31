import { message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { anyone } from "../platform/http/gates.js";
import { warning } from "../platform/http/notices.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { FIRST_LOGIN } from "./code-sheet.js";
import { useCode, useInvitation } from "./first-login.js";
import { logIn } from "./login-steps.js";
import { showLink } from "./recovery-routes.js";
import { takesPasswords } from "./sign-on/settings.js";

export const firstLoginView = (values = {}): Reply => view("accounts/first-login", { values, menus: [] });

const byCode = route(FIRST_LOGIN, anyone, {
  show: ({ parts }, refusal) =>
    takesPasswords(parts) || refusal
      ? firstLoginView()
      : redirect(parts.urls.path("/login"), warning(message("signOn.passwordsOff"))),
  submit: async (visit) => logIn(visit, await useCode(visit.parts, visit.req.ip, visit.body)),
});

const byInvitation = route("/login/invitation/:token", anyone, {
  show: (visit) => showLink(visit, "invite"),
  submit: async (visit) => logIn(visit, await useInvitation(visit.parts, visit.param("token"), visit.body)),
});

export const firstLoginRoutes = [byCode, byInvitation];
