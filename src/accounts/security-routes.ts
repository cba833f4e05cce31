import { found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { loggedIn, type UserVisit } from "../platform/http/gates.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { idFrom } from "../platform/validation.js";
import { createAppPassword, listAppPasswords, revokeAppPassword } from "./app-passwords.js";
import { renewSession } from "./login-session.js";
import { mustHaveTwoFactor } from "./required-two-factor.js";
import { proofWanted } from "./sign-on/fresh-proof.js";
import { ownLinks } from "./sign-on/own-routes.js";
import { offerSecret, renewRecoveryCodes, turnOffTwoFactor, turnOnTwoFactor } from "./two-factor.js";
import { endOtherSessions, listSessions } from "./user-sessions.js";
import { findUserById } from "./user.js";

const PAGE = "/editor/security";

const done = ({ parts }: UserVisit, key: string): Reply => redirect(parts.urls.path(PAGE), message(key));

async function show(visit: UserVisit): Promise<Reply> {
  const { parts, req, actor } = visit;
  const { totpSecret, recoveryHashes } = found(await findUserById(parts, actor.id));
  return view("accounts/security", {
    ...(await ownLinks(visit)),
    proof: await proofWanted(parts, actor),
    hasTwoFactor: totpSecret !== null,
    isRequired: mustHaveTwoFactor(parts, actor),
    codesLeft: recoveryHashes.length,
    appPasswords: await listAppPasswords(parts, actor),
    sessions: await listSessions(parts, actor, req.sessionID),
  });
}

const security = route(PAGE, loggedIn, {
  tab: { area: "account", order: 40, label: "accounts.security" },
  show,
});

const turnOn = route(`${PAGE}/two-factor`, loggedIn, {
  async show({ parts, actor, body }) {
    const { totpSecret } = found(await findUserById(parts, actor.id));
    if (totpSecret && !mustHaveTwoFactor(parts, actor)) return redirect(parts.urls.path(PAGE));
    return view("accounts/two-factor", {
      offer: await offerSecret(parts, actor, body._secret),
      proof: await proofWanted(parts, actor),
    });
  },
  async submit(visit) {
    const codes = await turnOnTwoFactor(visit.parts, visit.actor, visit.body);
    await renewSession(visit);
    return view("accounts/recovery-codes", { codes, notices: [message("twoFactor.turnedOn")] });
  },
});

const turnOff = route(`${PAGE}/two-factor/off`, loggedIn, {
  show,
  async submit(visit) {
    await turnOffTwoFactor(visit.parts, visit.actor, visit.body);
    return done(visit, "twoFactor.turnedOff");
  },
});

const recoveryCodes = route(`${PAGE}/recovery-codes`, loggedIn, {
  show,
  submit: async ({ parts, actor, body }) =>
    view("accounts/recovery-codes", { codes: await renewRecoveryCodes(parts, actor, body) }),
});

const addPassword = route(`${PAGE}/app-passwords`, loggedIn, {
  show,
  submit: async ({ parts, actor, body }) =>
    view("accounts/app-password", { created: await createAppPassword(parts, actor, body) }),
});

const revokePassword = route(`${PAGE}/app-passwords/:id/revoke`, loggedIn, {
  async submit(visit) {
    await revokeAppPassword(visit.parts, visit.actor, idFrom(visit.param("id")));
    return done(visit, "appPasswords.revoked");
  },
});

const endSessions = route(`${PAGE}/sessions/end`, loggedIn, {
  async submit(visit) {
    const { parts, req, actor, body } = visit;
    await endOtherSessions(parts, actor, req.sessionID, body.session);
    return done(visit, body.session ? "sessions.ended" : "sessions.othersEnded");
  },
});

export const securityRoutes = [
  security,
  turnOn,
  turnOff,
  recoveryCodes,
  addPassword,
  revokePassword,
  endSessions,
];
