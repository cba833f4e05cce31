import type { Parts } from "../platform/parts.js";
import type { RateLimit } from "../platform/rate-limit.js";
import { numberSetting, type Setting } from "../platform/settings/setting.js";

/** A limit whose number of attempts the site's admin sets. */
export interface SiteLimit {
  setting: Setting<number>;
  of(parts: Parts): RateLimit;
}

export function siteLimit(name: string, initial: number, minutes: number, most = 100_000): SiteLimit {
  const setting = numberSetting(`limits.${name}`, "limits", initial, [1, most]);
  return { setting, of: (parts) => ({ name, attempts: parts.settings.get(setting), minutes }) };
}

// The limits of an address leave room for a class behind it. Those of a name are what protects an account, and have
// a ceiling at which a first-login code still cannot be guessed.
export const limits = {
  guessesAtOneName: siteLimit("guessesAtOneName", 10, 15, 1000),
  guessesFromAddress: siteLimit("guessesFromAddress", 300, 15),
  // Wider than that for one address, so that one stranger cannot lock the name's owner out.
  guessesFromAnywhere: siteLimit("guessesFromAnywhere", 100, 15, 1000),
  signUps: siteLimit("signUps", 150, 60),
  links: siteLimit("links", 100, 60),
  invitations: siteLimit("invitations", 100, 60),
};

export const limitSettings = Object.values(limits).map(({ setting }) => setting);
