import type { UserActor } from "../../platform/actor.js";
import { MINUTE } from "../../platform/clock.js";
import { found } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { findUserById } from "../user.js";
import { isCurrent, signOnsOf, type SignOn } from "./identity.js";
import { takesPasswords } from "./settings.js";

/** How long a fresh sign-on stands in for a password. */
const FRESH_FOR = 10 * MINUTE;

export interface Proof {
  /** What a form must ask for before it changes how the account is entered. */
  asks: "password" | "signOn" | "nothing";
  hasPassword: boolean;
  /** With passwords off, it still does for someone who has nothing else, so that they can link their account. */
  ownPasswordDoes: boolean;
  /** The link by which a directory's password would do. */
  inDirectory: SignOn | undefined;
}

export async function proofWanted(parts: Parts, actor: UserActor): Promise<Proof> {
  const user = found(await findUserById(parts, actor.id));
  const links = user.vouchedAt
    ? (await signOnsOf(parts, user.id)).filter((each) => isCurrent(parts, each))
    : [];
  const hasPassword = user.passwordHash !== null && takesPasswords(parts);
  const inDirectory = links.find(({ provider }) => provider === "ldap");
  const isFresh = (actor.confirmedAt ?? -Infinity) + FRESH_FOR > +parts.clock.now();
  const asks = isFresh ? "nothing" : hasPassword || inDirectory || links.length === 0 ? "password" : "signOn";
  const ownPasswordDoes = hasPassword || (user.passwordHash !== null && links.length === 0);
  return { asks, hasPassword, ownPasswordDoes, inDirectory };
}
