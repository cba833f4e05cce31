import { refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { activeAdmins } from "../user.js";
import { isCurrent, limitAgainst, signOnsOf } from "./identity.js";
import { hasSignOn, takesPasswords } from "./settings.js";

async function someAdminGetsIn(parts: Parts): Promise<boolean> {
  for (const admin of await activeAdmins(parts)) {
    const links = await signOnsOf(parts, admin.id);
    if (links.some((link) => isCurrent(parts, link) && !limitAgainst(parts, link.provider, link.seen)))
      return true;
    // A linked account's password works only while a provider vouches for it.
    if (admin.passwordHash && takesPasswords(parts) && (links.length === 0 || !hasSignOn(parts))) return true;
  }
  return false;
}

/** In the transaction that changes settings. `after` has the new ones. */
export async function refuseLockout(tx: Parts, after: Parts): Promise<void> {
  if (!(await someAdminGetsIn(after)) && (await someAdminGetsIn(tx)))
    throw refuse("conflict", "signOn.wouldLockOut");
}
