import { found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { loggedIn, type UserVisit } from "../platform/http/gates.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { localeChoices, timeZoneChoices } from "../platform/i18n/choices.js";
import { listAppPasswords } from "./app-passwords.js";
import { renewSession } from "./login-session.js";
import { changeEmail, changePassword, updateProfile } from "./profile.js";
import { proofWanted } from "./sign-on/fresh-proof.js";
import { findUserById } from "./user.js";

async function show({ parts, actor }: UserVisit): Promise<Reply> {
  const { fullName, email, locale, timeZone } = found(await findUserById(parts, actor.id));
  return view("accounts/profile", {
    locales: localeChoices(locale),
    timeZones: timeZoneChoices(timeZone),
    proof: await proofWanted(parts, actor),
    appPasswordCount: (await listAppPasswords(parts, actor)).length,
    values: { fullName, email, locale, timeZone, revokeAppPasswords: true },
  });
}

const profile = route("/editor/profile", loggedIn, {
  tab: { area: "account", order: 30, label: "accounts.profile" },
  show,
  async submit({ parts, actor, body }) {
    await updateProfile(parts, actor, body);
    return redirect(parts.urls.path("/editor/profile"), message("common.saved"));
  },
});

const address = route("/editor/profile/email", loggedIn, {
  show,
  async submit({ parts, actor, body }) {
    const { email, needsConfirmation } = await changeEmail(parts, actor, body);
    const key = needsConfirmation ? "accounts.confirmNewEmail" : "accounts.emailChanged";
    return redirect(parts.urls.path("/editor/profile"), message(key, { email }));
  },
});

const password = route("/editor/profile/password", loggedIn, {
  show,
  async submit(visit) {
    const { parts, actor, body } = visit;
    const count = await changePassword(parts, actor, body);
    await renewSession(visit);
    const revoked = count > 0 ? [message("appPasswords.revokedAll", { count })] : [];
    return redirect(parts.urls.path("/editor/profile"), message("accounts.passwordChanged"), ...revoked);
  },
});

export const profileRoutes = [profile, address, password];
