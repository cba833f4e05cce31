import { DAY, fromNow, MINUTE, SECOND } from "../../platform/clock.js";
import { isDatabaseAway, sql } from "../../platform/database/sql.js";
import { afterCommit } from "../../platform/database/transaction.js";
import { message } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { Slots } from "../../platform/slots.js";
import { announcePlanetChange, keepDays } from "../settings.js";
import type { OutsideSubscription } from "../subscriptions/subscription.js";
import { fetchFeed } from "./fetch-feed.js";
import { recordFetch, type FeedOutcome } from "./record-fetch.js";

const REQUESTS_TO_ONE_HOST = 6;
const FEEDS_AT_ONCE = 24;
// Leaves most of the pool's connections to readers.
const WRITES_AT_ONCE = 3;
// Outdating the Planet's pages for each feed would have every reader wait for a new one.
const ANNOUNCE_EVERY = 2 * SECOND;

export type RefreshCounts = Record<keyof FeedOutcome | "done" | "total" | "waiting", number>;

/** Reads every outside feed that is due. `counts` goes up as it works. */
export async function refreshFeeds(parts: Parts, counts: RefreshCounts, signal: AbortSignal): Promise<void> {
  const subscriptions = await sql<OutsideSubscription & { isWaiting: boolean | null }>(
    parts.db,
    `select *, held_until > $1 or retry_at > $2 as is_waiting from planet_subscriptions
     where feed_url is not null and not retired order by failures, succeeded_at nulls first, id`,
    // A wait of whole hours ends a little after the hourly run begins.
    [parts.clock.now(), fromNow(parts.clock, 10 * MINUTE)],
  );
  const due = subscriptions.filter(({ isWaiting }) => !isWaiting);
  counts.total = due.length;
  counts.waiting = subscriptions.length - due.length;

  const hosts = new Map<string, Slots>();
  const feeds = new Slots(FEEDS_AT_ONCE);
  const writes = new Slots(WRITES_AT_ONCE);
  let hasNews = false;
  let announcedAt = 0;
  const noteNews = (tx: Parts): Promise<void> => afterCommit(tx, () => void (hasNews = true));

  async function announceNews(): Promise<void> {
    if (!hasNews) return;
    [hasNews, announcedAt] = [false, performance.now()];
    await announcePlanetChange(parts);
  }

  async function refresh(subscription: OutsideSubscription, onAnswer: () => void): Promise<void> {
    let outcome: FeedOutcome;
    try {
      const fetched = await fetchFeed(parts, subscription.feedUrl, { known: subscription, signal, onAnswer });
      if (signal.aborted) return;
      outcome = await writes.within(() => recordFetch(parts, subscription, fetched, noteNews));
    } catch (err) {
      if (isDatabaseAway(err)) throw err;
      parts.log.error({ err, feed: subscription.feedUrl }, "A feed could not be refreshed");
      outcome = await recordFetch(parts, subscription, { reason: message("common.fault"), mayPass: true });
    }
    counts.done++;
    for (const name of ["added", "changed", "failed"] as const) counts[name] += outcome[name];
    if (performance.now() - announcedAt > ANNOUNCE_EVERY) await announceNews();
  }

  const results = await Promise.allSettled(
    due.map(async (subscription) => {
      const { hostname } = new URL(subscription.feedUrl);
      const host = hosts.get(hostname) ?? new Slots(REQUESTS_TO_ONE_HOST);
      hosts.set(hostname, host);
      const leaveHost = await host.take();
      await feeds.within(() => refresh(subscription, leaveHost)).finally(leaveHost);
    }),
  );
  await announceNews();
  for (const result of results) if (result.status === "rejected") throw result.reason;
  await dropItemsLongGone(parts);
}

async function dropItemsLongGone(parts: Parts): Promise<void> {
  const longAgo = fromNow(parts.clock, -parts.settings.get(keepDays) * DAY);
  const dropped = await parts.db("planetItems").where("leftFeedAt", "<=", longAgo).delete();
  if (dropped > 0) await announcePlanetChange(parts);
}
