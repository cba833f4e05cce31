import type { Parts } from "../../platform/parts.js";
import { limitGuesses, type Counter } from "../../platform/rate-limit.js";
import { Turns } from "../../platform/workers/turns.js";
import { ProviderFailure, type Identity } from "./identity.js";

// Apart from the turns of our own passwords, so that a slow directory holds up only those who need it.
const turns = new Turns({ atOnce: 32, each: 2 });

/** Asks the directory whether a password is right. Wrong ones count against `counters`. */
export async function checkInDirectory(
  parts: Parts,
  counters: Counter[],
  who: { name: string } | { subject: string },
  password: string,
): Promise<Identity | undefined> {
  const { checkPassword } = await import("./ldap.js");
  return logging(
    parts,
    limitGuesses(parts, counters, () => checkPassword(parts, who, password), turns),
  );
}

/** People are told only that it failed. The log says why. */
export const logging = <T>(parts: Parts, exchange: Promise<T>): Promise<T> =>
  exchange.catch((error: unknown) => {
    if (error instanceof ProviderFailure) parts.log.warn({ reason: error.detail }, "A sign-on failed");
    throw error;
  });
