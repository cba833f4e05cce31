import { recordAudit } from "../../accounts/audit.js";
import { requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { brokenConstraint } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { validate } from "../../platform/validation.js";
import { addMembers } from "../groups/group.js";
import { fetchFeed } from "../refresh/fetch-feed.js";
import { IN_GOOD_STANDING, NO_VALIDATORS, recordFetch, type FeedOutcome } from "../refresh/record-fetch.js";
import { announcePlanetChange } from "../settings.js";
import { localWeblogAt } from "./addresses.js";
import { PATIENCE, subscriptionInput } from "./subscribe.js";
import { findSource, type Source } from "./subscription.js";

/** What a subscription forgets when it is pointed at another feed. A title or a site typed along with that stays. */
const ofOldFeed = (before: Source, typed: Pick<Source, "title" | "siteUrl">): Partial<Source> => ({
  ...IN_GOOD_STANDING,
  ...(typed.title === before.title && { title: "" }),
  ...(typed.siteUrl === before.siteUrl && { siteUrl: "" }),
  succeededAt: null,
  inboundSources: 0,
  inboundLinks: 0,
});

/**
 * A weblog of this site has only its places to change: the main page and the groups. A new feed is read at once,
 * and this then says how that went.
 */
export async function updateSubscription(
  parts: Parts,
  actor: Actor,
  id: number,
  input: unknown,
): Promise<FeedOutcome | undefined> {
  requireGlobalAdmin(actor);
  const { groups, onMainPage, ...feed } = validate(subscriptionInput, input);
  const { feedUrl } = feed;
  const taken = invalidField("feedUrl", "planet.subscriptions.taken");
  const hasNewFeed = await inTransaction(parts, async (tx) => {
    const before = found(await findSource(tx, id));
    const isOutside = before.weblogId === null;
    if (isOutside && !feedUrl) throw invalidField("feedUrl", "invalid.required");
    if (isOutside && (await localWeblogAt(tx, feedUrl))) throw taken;
    const isNew = isOutside && feedUrl !== before.feedUrl;
    // The feed is read afresh, so that it fills in a title or a site that was emptied.
    const changes = { ...feed, ...NO_VALIDATORS, ...(isNew && ofOldFeed(before, feed)) };
    await tx
      .db("planetSubscriptions")
      .where({ id })
      .update({ onMainPage, ...(isOutside && changes) });
    if (isNew) await tx.db("planetItems").where({ subscriptionId: id }).delete();
    await tx.db("planetGroupMembers").where({ subscriptionId: id }).delete();
    await addMembers(tx, groups, [id]);
    await announcePlanetChange(tx);
    return isNew;
  }).catch((error: unknown) => {
    throw brokenConstraint(error) === "planet_feed_taken" ? taken : error;
  });
  if (!hasNewFeed) return undefined;
  return recordFetch(parts, { id, feedUrl }, await fetchFeed(parts, feedUrl, { timeout: PATIENCE }));
}

async function outsideSource(parts: Parts, id: number): Promise<Source> {
  const source = found(await findSource(parts, id));
  if (source.weblogId !== null) throw refuse("conflict", "planet.subscriptions.localHelp");
  return source;
}

/** Removes an outside feed and its items. */
export async function deleteSubscription(parts: Parts, actor: Actor, id: number): Promise<void> {
  requireGlobalAdmin(actor);
  await inTransaction(parts, async (tx) => {
    const { name } = await outsideSource(tx, id);
    await tx.db("planetSubscriptions").where({ id }).delete();
    await recordAudit(tx, actor, "planetUnsubscribed", { name });
    await announcePlanetChange(tx);
  });
}

/** Reads one feed now, even if it is failing or retired. */
export async function refreshSubscription(parts: Parts, actor: Actor, id: number): Promise<FeedOutcome> {
  requireGlobalAdmin(actor);
  const source = await outsideSource(parts, id);
  if (source.heldUntil && source.heldUntil > parts.clock.now())
    throw refuse("tooMany", "planet.subscriptions.held");
  return recordFetch(parts, source, await fetchFeed(parts, source.feedUrl, { known: source }));
}
