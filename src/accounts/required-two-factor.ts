import type { Parts } from "../platform/parts.js";
import { choiceSetting } from "../platform/settings/setting.js";

export const twoFactorFor = choiceSetting("users.requireTwoFactor", "users", "nobody", [
  "nobody",
  "admins",
  "everyone",
]);

export function mustHaveTwoFactor(parts: Parts, { isAdmin }: { isAdmin: boolean }): boolean {
  const group = parts.settings.get(twoFactorFor);
  return group === "everyone" || (group === "admins" && isAdmin);
}

/** Such a user has no actor, which closes every way in at once. The login page has them set it up. */
export const lacksTwoFactor = (
  parts: Parts,
  user: { isAdmin: boolean; totpSecret: string | null },
): boolean => !user.totpSecret && mustHaveTwoFactor(parts, user);
