import { fromNow, MINUTE } from "../platform/clock.js";
import { found, message } from "../platform/errors.js";
import { waitingForms } from "../platform/forms/held-forms.js";
import { route } from "../platform/http/editor-routes.js";
import { anyone, type Visit } from "../platform/http/gates.js";
import { warning, type Notice } from "../platform/http/notices.js";
import { isLocalPath, redirect, view, type Reply } from "../platform/http/replies.js";
import { admit } from "./check-login.js";
import { beginSession } from "./login-session.js";
import { lacksTwoFactor } from "./required-two-factor.js";
import { offerSecret, spendCode, storeSecret } from "./two-factor.js";
import { findUserById, type User } from "./user.js";

// Between the password and the code there is no session, only this signed note in the form.
const TICKET = "password checked";

const ticketFor = ({ parts }: Visit, { id, sessionEpoch }: User, minutes: number): string =>
  parts.signer.sign(TICKET, [id, sessionEpoch, +fromNow(parts.clock, minutes * MINUTE)].join("_"));

async function ticketHolder({ parts, body }: Visit): Promise<User | undefined> {
  const [id, epoch, expiry = 0] =
    parts.signer.verify(TICKET, String(body._ticket))?.split("_").map(Number) ?? [];
  const user = id && expiry > +parts.clock.now() ? await findUserById(parts, id) : undefined;
  return user?.sessionEpoch === epoch ? user : undefined;
}

/** What follows once a user has given or chosen their password: the second factor, if any, and then the session. */
export async function logIn(visit: Visit, user: User, ...notices: Notice[]): Promise<Reply> {
  const { next } = visit.body;
  if (user.totpSecret)
    return view("accounts/login-code", { values: { _ticket: ticketFor(visit, user, 10), next } });
  if (!lacksTwoFactor(visit.parts, user)) {
    // A notice would be lost on the way through /editor/start.
    return redirect(await enter(visit, user, notices.length > 0 ? "/editor" : "/editor/start"), ...notices);
  }
  // They may have to install an app first.
  return setUpView(visit, user, { _ticket: ticketFor(visit, user, 30), next });
}

/** Begins the session, and gives the address to go on to. */
async function enter({ parts, req, body }: Visit, user: User, usual = "/editor/start"): Promise<string> {
  await beginSession(req, await admit(parts, user));
  const next = isLocalPath(body.next) ? body.next : parts.urls.path(usual);
  return (await waitingForms(parts, user.id))?.url ?? next;
}

const setUpView = async ({ parts, body }: Visit, user: User, values = {}): Promise<Reply> =>
  view("accounts/two-factor", {
    isAtLogin: true,
    offer: await offerSecret(parts, user, body._secret),
    menus: [],
    values,
  });

function tooLate({ parts, body }: Visit): Reply {
  const next = isLocalPath(body.next) ? body.next : undefined;
  return redirect(parts.urls.path("/login", { next }), warning(message("twoFactor.tooLate")));
}

const code = route("/login/code", anyone, {
  show: ({ parts }, refusal) => (refusal ? view("accounts/login-code") : redirect(parts.urls.path("/login"))),
  async submit(visit) {
    const user = await ticketHolder(visit);
    if (!user?.totpSecret) return tooLate(visit);
    if ((await spendCode(visit.parts, user, visit.body)) === "app") return redirect(await enter(visit, user));
    const left = message("twoFactor.recoveryUsed", { count: user.recoveryHashes.length - 1 });
    return redirect(await enter(visit, user, "/editor/security"), warning(left));
  },
});

const setUp = route("/login/two-factor", anyone, {
  async show(visit, refusal) {
    const user = await ticketHolder(visit);
    if (user) return setUpView(visit, user);
    return refusal ? view("accounts/login", { menus: [] }) : redirect(visit.parts.urls.path("/login"));
  },
  async submit(visit) {
    const { parts, body } = visit;
    const user = await ticketHolder(visit);
    if (!user || user.totpSecret) return tooLate(visit);
    const codes = await storeSecret(parts, user, body);
    const onward = await enter(visit, found(await findUserById(parts, user.id)));
    return view("accounts/recovery-codes", { codes, onward, actor: user, menus: [] });
  },
});

export const secondStepRoutes = [code, setUp];
