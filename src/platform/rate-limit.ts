import ipaddr from "ipaddr.js";
import { fromNow, MINUTE } from "./clock.js";
import { lockUntilCommit, onlyRow, prepared } from "./database/sql.js";
import { inTransaction } from "./database/transaction.js";
import { refuse } from "./errors.js";
import type { Parts } from "./parts.js";
import { Turns } from "./workers/turns.js";

export interface RateLimit {
  name: string;
  attempts: number;
  minutes: number;
}

// Signed, so that the table holds no reader's address.
const keyOf = (parts: Parts, limit: RateLimit, who: string): string =>
  parts.signer.key(`${limit.name} ${who}`);

const minutesUntil = (resetsAt: Date, now: Date): number => Math.ceil((+resetsAt - +now) / MINUTE);

const tooMany = (minutes: number): Error => refuse("tooMany", "common.tooMany", { minutes });

/**
 * Counts one attempt, or `count` of them, and refuses if there have been too many. Inside a transaction, the refusal
 * takes the count back, so whatever limits guessing calls it outside any.
 */
export async function countAttempt(parts: Parts, limit: RateLimit, who: string, count = 1): Promise<void> {
  const now = parts.clock.now();
  const { attempts, resetsAt } = onlyRow(
    await prepared<{ attempts: number; resetsAt: Date }>(
      parts.db,
      `insert into rate_limits as old (key, attempts, resets_at) values ($1, $4, $3)
       on conflict (key) do update set
         attempts = case when old.resets_at <= $2 then $4 else old.attempts + $4 end,
         resets_at = case when old.resets_at <= $2 then $3 else old.resets_at end
       returning attempts, resets_at`,
      [keyOf(parts, limit, who), now, fromNow(parts.clock, limit.minutes * MINUTE), count],
    ),
  );
  if (attempts > limit.attempts) throw tooMany(minutesUntil(resetsAt, now));
}

/** Takes back an attempt that turned out well. Counting first keeps parallel attempts within the limit. */
export async function forgiveAttempt(parts: Parts, limit: RateLimit, who: string): Promise<void> {
  await prepared(parts.db, "update rate_limits set attempts = greatest(attempts - 1, 0) where key = $1", [
    keyOf(parts, limit, who),
  ]);
}

/** A limit, and whose attempts it counts. */
export type Counter = [limit: RateLimit, who: string];

// Hashing is slow. Guesses that wait here are refused without it, once those before them have used up a limit.
const checks = new Turns({ atOnce: 4, each: 2 });

/**
 * Checks a secret, and counts only the wrong ones: those for which `check` gives nothing or false. Past any of the
 * limits, it refuses right and wrong alike. `check` must change nothing. Call it outside any transaction.
 * The first counter says whose turn it takes.
 */
export function limitGuesses<T>(
  parts: Parts,
  counters: Counter[],
  check: () => Promise<T>,
  turns = checks,
): Promise<T> {
  return turns.within(counters[0]?.[1] ?? "", async () => {
    await refuseIfUsedUp(parts, counters);
    const result = await check();
    // Checks run side by side, but their results are let out one at a time, in whichever process. A right guess
    // takes its turn too, or it could overtake the wrong ones that use up the limit.
    await inTransaction(parts, async (tx) => {
      const keys = counters.map(([limit, who]) => keyOf(tx, limit, who)).sort();
      for (const key of keys) await lockUntilCommit(tx.db, `rate limit ${key}`);
      await refuseIfUsedUp(tx, counters);
      if (!result) for (const [limit, who] of counters) await countAttempt(tx, limit, who);
    });
    return result;
  });
}

async function refuseIfUsedUp(parts: Parts, counters: Counter[]): Promise<void> {
  const minutes = await minutesToWait(parts, counters);
  if (minutes > 0) throw tooMany(minutes);
}

/** Zero if none of the limits is used up. */
export async function minutesToWait(parts: Parts, counters: Counter[]): Promise<number> {
  const now = parts.clock.now();
  const [usedUp] = await prepared<{ resetsAt: Date }>(
    parts.db,
    `select resets_at from rate_limits join unnest($1::text[], $2::integer[]) as limits (key, most) using (key)
     where attempts >= most and resets_at > $3 order by resets_at desc limit 1`,
    [
      counters.map(([limit, who]) => keyOf(parts, limit, who)),
      counters.map(([limit]) => limit.attempts),
      now,
    ],
  );
  return usedUp ? minutesUntil(usedUp.resetsAt, now) : 0;
}

/** An address as one client: whoever has one IPv6 address has the whole /64 around it. */
export function clientOf(address = ""): string {
  if (!ipaddr.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  return parsed.kind() === "ipv6" ? parsed.toByteArray().slice(0, 8).join(".") : parsed.toString();
}
