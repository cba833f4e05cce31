import { z } from "zod";
import { message } from "../errors.js";
import type { Translate } from "../i18n/catalogue.js";
import type { Parts } from "../parts.js";
import { emailAddress, isWebUrl, KB, line, locale, longText } from "../validation.js";
import { choiceSetting, lineSetting, textSetting, type Setting } from "./setting.js";

export const siteName = lineSetting("site.name", "site", "Platen", line(200).min(1));
const siteShortName = lineSetting("site.shortName", "site", "Front Page", line(60).min(1));
export const siteDescription = lineSetting("site.description", "site");
export const siteAdminEmail = lineSetting("site.adminEmail", "site", "", z.literal("").or(emailAddress));
export const siteLocale = lineSetting("site.locale", "site", "en", locale);

export const siteVisibility = choiceSetting("site.visibility", "privacy", "public", ["public", "users"]);

/** Whether everything on the site needs a login. */
export const isSiteClosed = ({ settings }: Parts): boolean => settings.get(siteVisibility) === "users";

/** The path of an address, if that is not where the site is served. An address without one suits any. */
function strayPath({ config }: Parts, url: string): string | undefined {
  const path = URL.parse(url)?.pathname.replace(/\/$/, "");
  return path && path !== config.basePath ? path : undefined;
}

export const siteAbsoluteUrl: Setting<string> = {
  ...lineSetting(
    "site.absoluteUrl",
    "site",
    "",
    line(500)
      .refine((url) => url === "" || (isWebUrl(url) && !/[?#@;,'"]/.test(url)), { error: "invalid.url" })
      .overwrite((url) => url.replace(/\/$/, "")),
  ),
  caveat(parts, url) {
    const path = strayPath(parts, url);
    return path ? message("admin.strayPath", { path, basePath: parts.config.basePath || "/" }) : undefined;
  },
  refusesCaveat: true,
};

/** Platen adds to it by itself. Links in stored texts to any of these are shown with the present address. */
export const siteKnownAddresses = textSetting(
  "site.knownAddresses",
  "site",
  "/",
  longText(16 * KB).refine(
    (list) => list.split(/\s+/).every((each) => each === "" || /^\/(?!\/)/.test(each) || isWebUrl(each)),
    { error: "invalid.url" },
  ),
);

export const coreSettings: Setting[] = [
  siteName,
  siteShortName,
  siteDescription,
  siteAdminEmail,
  siteAbsoluteUrl,
  siteKnownAddresses,
  siteLocale,
];

/** The text of links to the front page: the admin's own, or else the usual words in the reader's language. */
export function shortName({ settings }: Parts, t: Translate): string {
  const name = settings.get(siteShortName);
  return name === siteShortName.default ? t("common.frontPage") : name;
}

export function checkSettings(parts: Parts): string[] {
  const { settings, config } = parts;
  const faults = settings.all
    .filter((setting) => !setting.schema.safeParse(settings.get(setting)).success)
    .map(({ key }) => `${key} holds a value that it does not take; set it again.`);
  const path = strayPath(parts, settings.get(siteAbsoluteUrl));
  if (path)
    faults.push(`${siteAbsoluteUrl.key} ends in ${path}, but BASE_PATH is ${config.basePath || "not set"}.`);
  return faults;
}
