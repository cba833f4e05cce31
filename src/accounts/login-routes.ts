import { found, message } from "../platform/errors.js";
import { cookieOptions, SESSION_COOKIE } from "../platform/http/cookies.js";
import { route } from "../platform/http/editor-routes.js";
import { anyone, type Visit } from "../platform/http/gates.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { TwoFactorMissing } from "./check-login.js";
import { firstLoginView } from "./first-login-routes.js";
import { isRightCode } from "./first-login.js";
import { endSession, postedUser } from "./login-session.js";
import { logIn, secondStepRoutes } from "./login-steps.js";
import { findUserById, type User } from "./user.js";

const login = route("/login", anyone, {
  show: ({ parts, actor, query }, refusal) =>
    actor && !refusal && !query.next
      ? redirect(parts.urls.path("/editor/start"))
      : view("accounts/login", {
          isUnconfirmed: refusal?.reason.key === "accounts.awaiting.confirmation",
          menus: [],
          values: { next: query.next },
        }),
  async submit(visit) {
    const { parts, req, body } = visit;
    const typed = { username: String(body.username), password: String(body.password), address: req.ip };
    // Children type their code wherever a page asks for a secret.
    if (await isRightCode(parts, typed))
      return firstLoginView({ username: typed.username, code: typed.password, next: body.next });
    return logIn(visit, await provenUser(visit));
  },
});

async function provenUser(visit: Visit): Promise<User> {
  try {
    const { id, sessionEpoch } = await postedUser(visit);
    // The epoch is that of the password which was checked.
    return { ...found(await findUserById(visit.parts, id)), sessionEpoch };
  } catch (error) {
    if (error instanceof TwoFactorMissing) return error.user;
    throw error;
  }
}

const loggedOut = ({ parts }: Visit): Reply =>
  redirect(parts.urls.path("/login"), message("accounts.loggedOut"));

// A weblog's page holds no token, so its Logout link leads to a page with the button.
// It is open to anyone, because another tab may have logged out first.
const logout = route("/logout", anyone, {
  show: (visit, refusal) =>
    visit.actor || (refusal && !visit.body._token)
      ? view("accounts/logout", { menus: [] })
      : loggedOut(visit),
  async submit(visit) {
    const { parts, req, res } = visit;
    await endSession(req);
    res.clearCookie(SESSION_COOKIE, cookieOptions(parts, req));
    return loggedOut(visit);
  },
});

export const loginRoutes = [login, ...secondStepRoutes, logout];
