import { message } from "../platform/errors.js";
import { cookieOptions, SESSION_COOKIE } from "../platform/http/cookies.js";
import { isLocalPath } from "../platform/http/editor-router.js";
import { route } from "../platform/http/editor-routes.js";
import { anyone, loggedIn } from "../platform/http/gates.js";
import { heldFormUrl } from "../platform/http/held-forms.js";
import { redirect, view } from "../platform/http/replies.js";
import { beginSession, endSession, postedUser } from "./login-session.js";

const login = route("/login", anyone, {
  show: ({ parts, actor, query }, refusal) =>
    actor && !refusal && !query.next
      ? redirect(parts.urls.path("/editor/start"))
      : view("accounts/login", { values: { next: query.next } }),
  async submit(visit) {
    const { parts, req, body } = visit;
    const user = await postedUser(visit);
    await beginSession(req, user);
    const next = isLocalPath(body.next) ? body.next : parts.urls.path("/editor/start");
    return redirect((await heldFormUrl(parts, user.id)) ?? next);
  },
});

// A weblog's page holds no token, so its Logout link leads to a page with the button.
const logout = route("/logout", loggedIn, {
  show: () => view("accounts/logout", { menus: [] }),
  async submit({ parts, req, res }) {
    await endSession(req);
    res.clearCookie(SESSION_COOKIE, cookieOptions(parts, req));
    return redirect(parts.urls.path("/login"), message("accounts.loggedOut"));
  },
});

export const loginRoutes = [login, logout];
