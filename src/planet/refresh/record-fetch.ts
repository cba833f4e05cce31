import { DAY, fromNow, HOUR } from "../../platform/clock.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { shorten } from "../../platform/html/plain-text.js";
import type { Parts } from "../../platform/parts.js";
import { storable } from "../../platform/validation.js";
import { announcePlanetChange } from "../settings.js";
import { findSubscription, type OutsideSubscription } from "../subscriptions/subscription.js";
import type { FetchFailure, FetchSuccess, Fetched, Validators } from "./fetch-feed.js";
import { storeItems } from "./store-items.js";

export const LONGEST_ADDRESS = 2000;

export const NO_VALIDATORS: Validators = { etag: null, lastModified: null, bodyHash: null };

/** The state of a feed with nothing held against it. */
export const IN_GOOD_STANDING = { error: null, failures: 0, retryAt: null, heldUntil: null, retired: false };

export interface FeedOutcome {
  added: number;
  changed: number;
  failed: number;
}

type Announce = (tx: Parts) => Promise<void>;

/** Stores what a fetch brought, or why it brought nothing. A failure never touches the stored items. */
export function recordFetch(
  parts: Parts,
  { id, feedUrl }: Pick<OutsideSubscription, "id" | "feedUrl">,
  fetched: Fetched,
  announce: Announce = announcePlanetChange,
): Promise<FeedOutcome> {
  return inTransaction(parts, async (tx) => {
    const subscription = await tx
      .db<OutsideSubscription>("planetSubscriptions")
      .where({ id, feedUrl })
      .forUpdate()
      .first();
    // It was deleted, or given another address, while it was being fetched.
    if (!subscription) return { added: 0, changed: 0, failed: 0 };
    if (!("reason" in fetched)) return recordSuccess(tx, subscription, fetched, announce);
    await recordFailure(tx, subscription, fetched);
    return { added: 0, changed: 0, failed: 1 };
  });
}

async function recordFailure(
  tx: Parts,
  { id, failures }: OutsideSubscription,
  failure: FetchFailure,
): Promise<void> {
  // One failure is forgiven. From the second on, the wait doubles.
  const wait = failures === 0 ? undefined : Math.min(DAY, 2 ** failures * HOUR);
  await tx
    .db("planetSubscriptions")
    .where({ id })
    .update({
      error: JSON.stringify(failure.reason, (_, value: unknown) =>
        typeof value === "string" ? storable(value) : value,
      ),
      failures: failures + 1,
      retryAt: wait && !failure.heldUntil ? fromNow(tx.clock, wait) : null,
      heldUntil: failure.heldUntil ?? null,
      retired: failure.isGone ?? false,
    });
}

async function recordSuccess(
  tx: Parts,
  subscription: OutsideSubscription,
  { feed, validators, permanentUrl }: FetchSuccess,
  announce: Announce,
): Promise<FeedOutcome> {
  const { id } = subscription;
  const feedUrl = permanentUrl.length > LONGEST_ADDRESS ? subscription.feedUrl : permanentUrl;
  const twin = feedUrl === subscription.feedUrl ? undefined : await findSubscription(tx, { feedUrl });
  if (twin) return mergeInto(tx, twin.id, subscription);

  const cutShort = feed?.cutShort;
  const counts = feed
    ? await storeItems(tx, id, feed.items, { isWhole: !cutShort })
    : { added: 0, changed: 0 };
  const title = subscription.title || storable(shorten(feed?.title ?? "", 200));
  const siteUrl = subscription.siteUrl || (feed?.homeUrl ?? "");
  // What is whole of a feed that is cut short is taken, and all of it is asked for again next time.
  const state = cutShort
    ? NO_VALIDATORS
    : { ...validators, ...IN_GOOD_STANDING, succeededAt: tx.clock.now() };
  await tx
    .db("planetSubscriptions")
    .where({ id })
    .update({ ...state, feedUrl, title, siteUrl });
  if (cutShort) await recordFailure(tx, subscription, { reason: cutShort, mayPass: true });

  const isRenamed = title !== subscription.title || siteUrl !== subscription.siteUrl;
  if (counts.added + counts.changed > 0 || isRenamed || feedUrl !== subscription.feedUrl) await announce(tx);
  return { ...counts, failed: cutShort ? 1 : 0 };
}

/** A feed has moved to an address that the Planet already reads. That subscription takes over its places. */
async function mergeInto(
  tx: Parts,
  twinId: number,
  { id, onMainPage }: OutsideSubscription,
): Promise<FeedOutcome> {
  await sql(
    tx.db,
    `insert into planet_group_members (group_id, subscription_id)
     select group_id, $2 from planet_group_members where subscription_id = $1 on conflict do nothing`,
    [id, twinId],
  );
  // The twin reads for itself what is still in the feed, but could never again find what has left it.
  await sql(
    tx.db,
    `update planet_items i set subscription_id = $2 where subscription_id = $1 and left_feed_at is not null
     and not exists (select from planet_items t where t.subscription_id = $2 and (t.hash = i.hash or t.guid = i.guid))`,
    [id, twinId],
  );
  if (onMainPage) await tx.db("planetSubscriptions").where({ id: twinId }).update({ onMainPage });
  await tx.db("planetSubscriptions").where({ id }).delete();
  await announcePlanetChange(tx);
  return { added: 0, changed: 0, failed: 0 };
}
