import { fromNow, MINUTE } from "../platform/clock.js";
import { found, message } from "../platform/errors.js";
import { cookieOptions, SESSION_COOKIE } from "../platform/http/cookies.js";
import { route } from "../platform/http/editor-routes.js";
import { anyone, type Visit } from "../platform/http/gates.js";
import { waitingForms } from "../platform/forms/held-forms.js";
import { warning, type Notice } from "../platform/http/notices.js";
import { isLocalPath, redirect, view, type Reply } from "../platform/http/replies.js";
import { admit } from "./check-login.js";
import { beginSession, endSession, postedUser } from "./login-session.js";
import { spendCode } from "./two-factor.js";
import { findUserById, type LoggedInUser, type User } from "./user.js";

// Between the password and the code there is no session, only this signed note in the form.
const TICKET = "password checked";

const ticketFor = ({ parts }: Visit, { id, sessionEpoch }: LoggedInUser): string =>
  parts.signer.sign(TICKET, [id, sessionEpoch, +fromNow(parts.clock, 10 * MINUTE)].join("_"));

async function ticketHolder({ parts, body }: Visit): Promise<User | undefined> {
  const [id, epoch, expiry = 0] =
    parts.signer.verify(TICKET, String(body._ticket))?.split("_").map(Number) ?? [];
  const user = id && expiry > +parts.clock.now() ? await findUserById(parts, id) : undefined;
  return user?.totpSecret && user.sessionEpoch === epoch ? user : undefined;
}

async function enter({ parts, req, body }: Visit, user: LoggedInUser, ...notices: Notice[]): Promise<Reply> {
  await beginSession(req, user);
  // A notice would be lost on the way through /editor/start.
  const usual = parts.urls.path(notices.length > 0 ? "/editor/security" : "/editor/start");
  const next = isLocalPath(body.next) ? body.next : usual;
  return redirect((await waitingForms(parts, user.id))?.url ?? next, ...notices);
}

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
    const user = await postedUser(visit);
    if (!found(await findUserById(visit.parts, user.id)).totpSecret) return enter(visit, user);
    return view("accounts/login-code", {
      values: { _ticket: ticketFor(visit, user), next: visit.body.next },
    });
  },
});

const code = route("/login/code", anyone, {
  show: ({ parts }, refusal) => (refusal ? view("accounts/login-code") : redirect(parts.urls.path("/login"))),
  async submit(visit) {
    const { parts, body } = visit;
    const user = await ticketHolder(visit);
    if (!user) {
      const next = isLocalPath(body.next) ? body.next : undefined;
      return redirect(parts.urls.path("/login", { next }), warning(message("twoFactor.tooLate")));
    }
    const kind = await spendCode(parts, user, body);
    const left = message("twoFactor.recoveryUsed", { count: user.recoveryHashes.length - 1 });
    return enter(visit, await admit(parts, user), ...(kind === "recovery" ? [warning(left)] : []));
  },
});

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

export const loginRoutes = [login, code, logout];
