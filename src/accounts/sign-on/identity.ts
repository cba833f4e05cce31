import { message, Refusal, type Message } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { hasLdap, hasOidc, isForAnyTenant, oidc, rules } from "./settings.js";

export type Provider = "oidc" | "ldap";

/** All that the site's limits and mappings go by. */
export interface Seen {
  /** What the person is called at the provider. It may change, so nothing is known by it. */
  name: string;
  /** Only one that the provider vouches for. */
  domain?: string | undefined;
  tenant?: string | undefined;
  /** Nothing if the provider did not say, which is not the same as none. */
  groups?: string[] | undefined;
}

/** What a provider says of someone who has proved who they are. */
export interface Identity extends Seen {
  provider: Provider;
  issuer: string;
  /** The provider's lasting id. */
  subject: string;
  fullName: string;
  email: string;
  isEmailVerified: boolean;
  refreshToken?: string | undefined;
  /** As it came, for the admin's test. */
  sent: Record<string, unknown>;
}

export interface SignOn extends Pick<Identity, "provider" | "issuer" | "subject"> {
  userId: number;
  seen: Seen;
  refreshToken: string | null;
  checkedAt: Date | null;
}

/** The setting that is probably wrong. */
export type Suspect = "issuer" | "client" | "server" | "certificate" | "account" | "baseDn";

/** A provider gave no usable answer. People get plain words, and the admin the `detail` and the `suspect`. */
export class ProviderFailure extends Refusal {
  constructor(
    readonly detail: string,
    key: "signOn.providerAway" | "signOn.notAccepted" = "signOn.providerAway",
    readonly suspect?: Suspect,
  ) {
    super(key === "signOn.providerAway" ? "unavailable" : "forbidden", message(key));
  }
}

export const signOnsOf = (parts: Parts, userId: number): Promise<SignOn[]> =>
  parts.db<SignOn>("signOns").where({ userId }).orderBy("provider");

export const issuerOf = ({ settings }: Parts): string => settings.get(oidc.issuer).replace(/\/$/, "");

/** Whether a link is to a provider that the site has now. */
export const isCurrent = (parts: Parts, { provider, issuer }: SignOn): boolean =>
  provider === "ldap" ? hasLdap(parts) : hasOidc(parts) && issuer === issuerOf(parts);

const groupKey = (name: string): string =>
  name
    .trim()
    .toLowerCase()
    .replace(/^\//, "")
    .replace(/\s*([,=])\s*/g, "$1");

/** Whether any of `groups` is among those that `list` has, one a line. A directory's group also goes by its first part. */
export function isInGroups(groups: string[], list: string): boolean {
  const wanted = new Set(list.split("\n").map(groupKey).filter(Boolean));
  return groups
    .map(groupKey)
    .some((key) => wanted.has(key) || wanted.has(/^cn=([^,\\]+),/.exec(key)?.[1] ?? ""));
}

const wordsIn = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[\s,;@]+/)
    .filter(Boolean);

/** Why the site's limits keep someone out, if they do. */
export function limitAgainst({ settings }: Parts, provider: Provider, seen: Seen): Message | undefined {
  const isOutside = (list: string, value = ""): boolean =>
    list !== "" && !wordsIn(list).includes(value.toLowerCase());
  if (provider === "oidc") {
    const tenants = settings.get(oidc.tenants);
    if (isOutside(tenants, seen.tenant) || (!tenants && isForAnyTenant(settings.get(oidc.issuer))))
      return message("signOn.otherTenant");
    const domains = settings.get(oidc.domains);
    if (isOutside(domains, seen.domain))
      return message("signOn.otherDomain", { domains: wordsIn(domains).join(", ") });
  }
  const groups = settings.get(rules.groups);
  return groups.trim() && !isInGroups(seen.groups ?? [], groups) ? message("signOn.otherGroup") : undefined;
}
