import { message } from "../platform/errors.js";
import { canSendMail } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { choiceSetting, lineSetting, type Setting } from "../platform/settings/setting.js";
import { isWebUrl, line } from "../platform/validation.js";

const modes = ["open", "confirmation", "approval", "closed", "external"] as const;
export type RegistrationMode = (typeof modes)[number];

const registration: Setting<RegistrationMode> = {
  ...choiceSetting("users.registration", "users", "open", modes),
  caveat: (parts, wished) =>
    modeFor(parts, wished) === wished ? undefined : message(`accounts.modeFallsBack.${wished}`),
};

export const externalRegistrationUrl = lineSetting(
  "users.registrationUrl",
  "users",
  "",
  line(2000).refine((url) => url === "" || isWebUrl(url), { error: "invalid.url" }),
);

export const registrationSettings = [registration, externalRegistrationUrl];

/** The mode in force. */
export const registrationMode = (parts: Parts): RegistrationMode =>
  modeFor(parts, parts.settings.get(registration));

/** A mode that lacks what it needs gives way to a stricter one, never to a looser. */
function modeFor(parts: Parts, mode: RegistrationMode): RegistrationMode {
  if (mode === "confirmation" && !canSendMail(parts)) return "approval";
  if (mode === "external" && !parts.settings.get(externalRegistrationUrl)) return "closed";
  return mode;
}

export function checkRegistration(parts: Parts): string[] {
  const wished = parts.settings.get(registration);
  const mode = registrationMode(parts);
  const lack = wished === "external" ? externalRegistrationUrl.key : "SMTP_URL";
  return mode === wished
    ? []
    : [`${registration.key} is "${wished}", but ${lack} is not set, so it acts as "${mode}".`];
}
