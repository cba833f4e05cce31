import { HOUR } from "../../platform/clock.js";
import { message, refuse } from "../../platform/errors.js";
import { isLoopback } from "../../platform/outbound/addresses.js";
import type { Parts } from "../../platform/parts.js";
import {
  flagSetting,
  lineSetting,
  numberSetting,
  secretSetting,
  textSetting,
  type Setting,
} from "../../platform/settings/setting.js";
import { KB, line, longText } from "../../platform/validation.js";

const issuerAddress = line(500)
  .refine(
    (text) => {
      const url = URL.parse(text);
      return (
        text === "" || url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback(url.hostname))
      );
    },
    { error: "signOn.needsHttps" },
  )
  .overwrite((text) => text.replace(/\/\.well-known\/openid-configuration\/?$/, ""));

const tenants = lineSetting("signOn.oidc.tenants", "oidc");

const issuer: Setting<string> = {
  ...lineSetting("signOn.oidc.issuer", "oidc", "", issuerAddress),
  caveat: ({ settings }, url) =>
    isForAnyTenant(url) && !settings.get(tenants) ? message("signOn.needsTenant") : undefined,
};

/** With these issuers of Microsoft's, a token of any organisation is a valid one. */
export const isForAnyTenant = (url: string): boolean =>
  /\/(common|organizations|consumers)\/v2\.0\/?$/i.test(url);

export const oidc = {
  issuer,
  clientId: lineSetting("signOn.oidc.clientId", "oidc"),
  clientSecret: secretSetting("signOn.oidc.clientSecret", "oidc", issuer),
  name: lineSetting("signOn.oidc.name", "oidc", "", line(60)),
  domains: lineSetting("signOn.oidc.domains", "oidc"),
  tenants,
  scopes: lineSetting("signOn.oidc.scopes", "oidc"),
  groupsClaim: lineSetting("signOn.oidc.groupsClaim", "oidc", "groups", line(200).min(1)),
};

const url = lineSetting(
  "signOn.ldap.url",
  "ldap",
  "",
  line(500)
    .regex(/^(ldaps?:\/\/[^\s/?@]+\/?)?$/i, { error: "signOn.notLdapUrl" })
    .refine((text) => text === "" || URL.canParse(text), { error: "signOn.notLdapUrl" }),
);

export const ldap = {
  url,
  baseDn: lineSetting("signOn.ldap.baseDn", "ldap"),
  bindDn: lineSetting("signOn.ldap.bindDn", "ldap"),
  bindPassword: secretSetting("signOn.ldap.bindPassword", "ldap", url),
  userAttribute: lineSetting(
    "signOn.ldap.userAttribute",
    "ldap",
    "uid",
    line(100).regex(/^[a-z][a-z0-9-]*$/i, { error: "invalid.value" }),
  ),
  certificates: textSetting(
    "signOn.ldap.certificates",
    "ldap",
    "",
    longText(64 * KB).refine((text) => text.trim() === "" || text.includes("-----BEGIN CERTIFICATE-----"), {
      error: "signOn.notPem",
    }),
  ),
  allowPlain: flagSetting("signOn.ldap.allowPlain", "ldap", false),
};

export const rules = {
  groups: textSetting("signOn.groups", "signOn"),
  adminGroups: textSetting("signOn.adminGroups", "signOn"),
  linkByAddress: flagSetting("signOn.linkByAddress", "signOn", false),
  hours: numberSetting("signOn.hours", "signOn", 72, [1, 24 * 365]),
  passwords: flagSetting("signOn.passwords", "signOn", true),
};

export const signOnSettings: Setting[] = [oidc, ldap, rules]
  .flatMap((group): Setting[] => Object.values(group))
  .map((setting) => ({ ...setting, hasOwnPage: true }));

export const hasOidc = ({ settings }: Parts): boolean =>
  Boolean(settings.get(oidc.issuer) && settings.get(oidc.clientId));

export const hasLdap = ({ settings }: Parts): boolean =>
  Boolean(settings.get(ldap.url) && settings.get(ldap.baseDn));

export const hasSignOn = (parts: Parts): boolean => hasOidc(parts) || hasLdap(parts);

/** What the login page calls the OpenID provider. */
export const providerName = ({ settings }: Parts): string =>
  settings.get(oidc.name) || (URL.parse(settings.get(oidc.issuer))?.hostname ?? "");

/** Whether the site's own passwords, codes and mailed links let anyone in. */
export const takesPasswords = (parts: Parts): boolean =>
  parts.settings.get(rules.passwords) || !hasSignOn(parts);

export function requirePasswordsOn(parts: Parts): void {
  if (!takesPasswords(parts)) throw refuse("forbidden", "signOn.passwordsOff");
}

/** A linked account has no actor once no provider has vouched for it for too long. That closes every way in. */
export const hasLapsed = (parts: Parts, { vouchedAt }: { vouchedAt: Date | null }): boolean =>
  vouchedAt !== null &&
  hasSignOn(parts) &&
  +vouchedAt + parts.settings.get(rules.hours) * HOUR <= +parts.clock.now();
