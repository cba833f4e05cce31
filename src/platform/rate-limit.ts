import ipaddr from "ipaddr.js";
import { fromNow, MINUTE } from "./clock.js";
import { onlyRow, prepared } from "./database/sql.js";
import { refuse } from "./errors.js";
import type { Parts } from "./parts.js";

export interface RateLimit {
  name: string;
  attempts: number;
  minutes: number;
}

// Signed, so that the table holds no reader's address.
const keyOf = (parts: Parts, limit: RateLimit, who: string): string =>
  parts.signer.key(`${limit.name} ${who}`);

/** Counts one attempt, and refuses it if there have been too many. Call it outside any transaction. */
export async function countAttempt(parts: Parts, limit: RateLimit, who: string): Promise<void> {
  const now = parts.clock.now();
  const { attempts, resetsAt } = onlyRow(
    await prepared<{ attempts: number; resetsAt: Date }>(
      parts.db,
      `insert into rate_limits as old (key, attempts, resets_at) values ($1, 1, $3)
       on conflict (key) do update set
         attempts = case when old.resets_at <= $2 then 1 else old.attempts + 1 end,
         resets_at = case when old.resets_at <= $2 then $3 else old.resets_at end
       returning attempts, resets_at`,
      [keyOf(parts, limit, who), now, fromNow(parts.clock, limit.minutes * MINUTE)],
    ),
  );
  if (attempts > limit.attempts) {
    throw refuse("tooMany", "common.tooMany", { minutes: Math.ceil((+resetsAt - +now) / MINUTE) });
  }
}

/** Takes back an attempt that turned out well. Counting first keeps parallel attempts within the limit. */
export async function forgiveAttempt(parts: Parts, limit: RateLimit, who: string): Promise<void> {
  await prepared(parts.db, "update rate_limits set attempts = greatest(attempts - 1, 0) where key = $1", [
    keyOf(parts, limit, who),
  ]);
}

/** An address as one client: whoever has one IPv6 address has the whole /64 around it. */
export function clientOf(address = ""): string {
  if (!ipaddr.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  return parsed.kind() === "ipv6" ? parsed.toByteArray().slice(0, 8).join(".") : parsed.toString();
}
