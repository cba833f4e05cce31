import { message, refuse } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { anyone } from "../platform/http/gates.js";
import { requestOrigin } from "../platform/http/public-routes.js";
import { redirect, view, type Reply } from "../platform/http/replies.js";
import { localeChoices, timeZoneChoices } from "../platform/i18n/choices.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { correctAddress } from "./correct-address.js";
import { countSignUp, register } from "./register.js";
import { allowedDomains, externalRegistrationUrl, registrationMode } from "./registration-settings.js";
import { maySetUp } from "./setup-link.js";
import { hasUsers, type User } from "./user.js";

/** The address is said again, so that a slip in it is seen. */
const toWelcome = ({ urls }: Parts, { awaiting, email }: User): Reply =>
  redirect(
    urls.path("/register/welcome", { awaiting }),
    ...(awaiting === "confirmation" ? [message("accounts.linkMailed", { email })] : []),
  );

const registration = route("/register", anyone, {
  async show({ parts, req, query, locale }, refusal) {
    const isFirst = !(await hasUsers(parts));
    if (isFirst && !maySetUp(parts, req, query.setup)) throw refuse("forbidden", "accounts.needsSetup");
    const mode = isFirst ? "open" : registrationMode(parts);
    if (mode === "external" && !refusal) return redirect(parts.settings.get(externalRegistrationUrl));
    if (mode === "closed" || mode === "external")
      return { ...view("accounts/closed", { isExplained: Boolean(refusal), menus: [] }), status: 403 };
    return view("accounts/register", {
      isFirst,
      mode,
      domains: isFirst ? [] : allowedDomains(parts),
      menus: [],
      locales: localeChoices(locale),
      timeZones: timeZoneChoices("UTC"),
      values: { locale, timeZone: "UTC" },
    });
  },
  async submit({ parts, req, query, body }) {
    const siteUrl = requestOrigin(req) + parts.config.basePath;
    const arrival = { address: req.ip, siteUrl, maySetUp: maySetUp(parts, req, query.setup) };
    if (!body.homepage) return toWelcome(parts, await register(parts, arrival, body));
    // People never see this field. A program that fills it is welcomed like them, and gets no account.
    await countSignUp(parts, req.ip);
    return redirect(parts.urls.path("/register/welcome"));
  },
});

const correction = route("/register/address", anyone, {
  show: ({ parts }) => view("accounts/correct-address", { canSendMail: canSendMail(parts), menus: [] }),
  submit: async ({ parts, req, body }) => toWelcome(parts, await correctAddress(parts, req.ip, body)),
});

const welcome = route("/register/welcome", anyone, {
  show: ({ parts }) => view("accounts/welcome", { canSendMail: canSendMail(parts), menus: [] }),
});

export const registerRoutes = [registration, correction, welcome];
