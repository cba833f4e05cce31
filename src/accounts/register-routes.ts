import { route } from "../platform/http/editor-routes.js";
import { anyone } from "../platform/http/gates.js";
import { requestOrigin } from "../platform/http/public-routes.js";
import { redirect, view } from "../platform/http/replies.js";
import { localeChoices, timeZoneChoices } from "../platform/i18n/choices.js";
import { register } from "./create-user.js";
import { hasUsers } from "./user.js";

const registration = route("/register", anyone, {
  show: async ({ parts, locale }) =>
    view("accounts/register", {
      isFirst: !(await hasUsers(parts)),
      locales: localeChoices(locale),
      timeZones: timeZoneChoices("UTC"),
      values: { locale, timeZone: "UTC" },
    }),
  async submit({ parts, req, body }) {
    const siteUrl = requestOrigin(req) + parts.config.basePath;
    await register(parts, { address: req.ip, siteUrl }, body);
    return redirect(parts.urls.path("/register/welcome"));
  },
});

const welcome = route("/register/welcome", anyone, { show: () => view("accounts/welcome") });

export const registerRoutes = [registration, welcome];
