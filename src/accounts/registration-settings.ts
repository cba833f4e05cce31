import { invalidField, message, type Message } from "../platform/errors.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { choiceSetting, lineSetting, type Setting } from "../platform/settings/setting.js";
import { isWebUrl, line } from "../platform/validation.js";
import { takesPasswords } from "./sign-on/settings.js";

const modes = ["open", "confirmation", "approval", "closed", "external"] as const;
export type RegistrationMode = (typeof modes)[number];

const registration: Setting<RegistrationMode> = {
  ...choiceSetting("users.registration", "users", "open", modes),
  caveat(parts, chosen) {
    const wished = provingDomains(parts, chosen);
    return modeFor(parts, wished) === wished ? undefined : message(`accounts.modeFallsBack.${wished}`);
  },
};

export const externalRegistrationUrl = lineSetting(
  "users.registrationUrl",
  "users",
  "",
  line(2000).refine((url) => url === "" || isWebUrl(url), { error: "invalid.url" }),
);

const domainsIn = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((domain) => domain.replace(/^@/, ""));

const DOMAIN = /^[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)+$/u;

const mailDomains = lineSetting(
  "users.mailDomains",
  "users",
  "",
  line(2000).refine((text) => domainsIn(text).every((each) => DOMAIN.test(each)), {
    error: "accounts.invalidDomains",
  }),
);

export const registrationSettings = [registration, externalRegistrationUrl, mailDomains];

/** Those at which a newcomer's address must be. None means any. */
export const allowedDomains = (parts: Parts): string[] => domainsIn(parts.settings.get(mailDomains));

/** Why a newcomer cannot have this address, if they cannot. */
export function foreignDomain(parts: Parts, email: string): Message | undefined {
  const domains = allowedDomains(parts);
  const isAllowed = domains.length === 0 || domains.includes(email.toLowerCase().split("@")[1] ?? "");
  return isAllowed ? undefined : message("accounts.onlyDomains", { domains: domains.join(", ") });
}

export function requireAllowedDomain(parts: Parts, email: string, field = "email"): void {
  const fault = foreignDomain(parts, email);
  if (fault) throw invalidField(field, fault.key, fault.values);
}

/** The mode in force. */
export const registrationMode = (parts: Parts): RegistrationMode =>
  takesPasswords(parts) ? modeFor(parts, provingDomains(parts, parts.settings.get(registration))) : "closed";

/** Anyone can type an address at an allowed domain, so it has to be proved. */
const provingDomains = (parts: Parts, mode: RegistrationMode): RegistrationMode =>
  mode === "open" && allowedDomains(parts).length > 0 ? "confirmation" : mode;

/** A mode that lacks what it needs gives way to a stricter one, never to a looser. */
function modeFor(parts: Parts, mode: RegistrationMode): RegistrationMode {
  if (mode === "confirmation" && !canSendMail(parts)) return "approval";
  if (mode === "external" && !parts.settings.get(externalRegistrationUrl)) return "closed";
  return mode;
}

export function checkRegistration(parts: Parts): string[] {
  const chosen = parts.settings.get(registration);
  const wished = provingDomains(parts, chosen);
  const mode = modeFor(parts, wished);
  const lack = wished === "external" ? externalRegistrationUrl.key : "SMTP_URL";
  return mode === wished
    ? []
    : [`${registration.key} is "${chosen}", but ${lack} is not set, so it acts as "${mode}".`];
}
