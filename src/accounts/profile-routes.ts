import { found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { loggedIn, type UserVisit } from "../platform/http/gates.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { localeChoices, timeZoneChoices } from "../platform/i18n/choices.js";
import { beginSession } from "./login-session.js";
import { changePassword, updateProfile } from "./profile.js";
import { findUserById, loadActor } from "./user.js";

async function show({ parts, actor }: UserVisit): Promise<Reply> {
  const { fullName, email, locale, timeZone } = found(await findUserById(parts, actor.id));
  return view("accounts/profile", {
    locales: localeChoices(locale),
    timeZones: timeZoneChoices(timeZone),
    values: { fullName, email, locale, timeZone },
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

const password = route("/editor/profile/password", loggedIn, {
  show,
  async submit({ parts, req, actor, body }) {
    await changePassword(parts, actor, body);
    await beginSession(req, found(await loadActor(parts, actor.id)));
    return redirect(parts.urls.path("/editor/profile"), message("accounts.passwordChanged"));
  },
});

export const profileRoutes = [profile, password];
