import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { SECOND } from "../../platform/clock.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, invalidField, message } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { flag, line, listOf, rowId, validate } from "../../platform/validation.js";
import { groupNamed } from "../groups/edit-groups.js";
import { addMembers } from "../groups/group.js";
import { fetchFeed, type Fetched } from "../refresh/fetch-feed.js";
import { LONGEST_ADDRESS, recordFetch } from "../refresh/record-fetch.js";
import { announcePlanetChange } from "../settings.js";
import { localWeblogAt, optionalAddress } from "./addresses.js";
import {
  findSource,
  findSubscription,
  subscribeWeblogs,
  type Source,
  type Subscription,
} from "./subscription.js";

// Someone is waiting for the answer.
export const PATIENCE = 20 * SECOND;

export const subscriptionInput = z.object({
  title: line(200).default(""),
  feedUrl: optionalAddress,
  siteUrl: optionalAddress,
  onMainPage: flag.default(true),
  groups: listOf(rowId).default([]),
});

const newSubscription = subscriptionInput.extend({
  /** The name of one more group, which is added if need be. */
  group: line(200).min(1).optional(),
});

/** The feed at an address or, if that is a web page, the first of its feeds that can be read. */
async function discover(parts: Parts, address: string): Promise<{ url: string; fetched: Fetched }> {
  const fetched = await fetchFeed(parts, address, { timeout: PATIENCE });
  if (!("reason" in fetched) || !fetched.links) return { url: address, fetched };
  const signal = AbortSignal.timeout(PATIENCE);
  for (const url of fetched.links) {
    const candidate = await fetchFeed(parts, url, { signal });
    if (!("reason" in candidate)) return { url, fetched: candidate };
  }
  return { url: address, fetched: { reason: message("planet.error.noFeed"), mayPass: false } };
}

/** The subscription that already reads an address, be it a feed's or that of a weblog of this site. */
export async function subscriptionAt(parts: Parts, address: string): Promise<Subscription | undefined> {
  const weblog = await localWeblogAt(parts, address);
  if (!weblog) return findSubscription(parts, { feedUrl: address });
  await subscribeWeblogs(parts, weblog);
  return findSubscription(parts, { weblogId: weblog.id });
}

/** Adds a row for a feed unless there is one, and gives its id. */
export async function insertFeed(
  tx: Parts,
  fields: Pick<Subscription, "title" | "siteUrl" | "onMainPage"> & { feedUrl: string },
): Promise<{ id: number; isNew: boolean }> {
  const [added] = await tx
    .db<Subscription>("planetSubscriptions")
    .insert(fields)
    .onConflict("feedUrl")
    .ignore()
    .returning("id");
  const { id } = added ?? found(await findSubscription(tx, { feedUrl: fields.feedUrl }));
  return { id, isNew: added !== undefined };
}

/**
 * Subscribes by a feed's address or a site's, and reads the feed at once. A feed that is only away for now is
 * kept, with its error. One that is already subscribed joins the groups.
 */
export async function subscribe(
  parts: Parts,
  actor: Actor,
  input: unknown,
): Promise<Source & { isNew: boolean }> {
  requireGlobalAdmin(actor);
  const { groups, group, ...fields } = validate(newSubscription, input);
  const address = fields.feedUrl || fields.siteUrl;
  if (!address) throw invalidField("feedUrl", "planet.subscriptions.needAddress");

  const known = await subscriptionAt(parts, address);
  const { url, fetched } = known ? { url: address, fetched: undefined } : await discover(parts, address);
  if (fetched && "reason" in fetched && !(fetched.mayPass && fields.feedUrl))
    throw invalidField(fields.feedUrl ? "feedUrl" : "siteUrl", fetched.reason.key, fetched.reason.values);
  const feedUrl = fetched && "permanentUrl" in fetched ? fetched.permanentUrl : url;
  if (feedUrl.length > LONGEST_ADDRESS)
    throw invalidField("feedUrl", "invalid.tooLong", { limit: LONGEST_ADDRESS });
  // Whichever field it was typed in, an address is the site's if it led to a feed, and not if it was one.
  const siteUrl = url === address ? fields.feedUrl && fields.siteUrl : fields.siteUrl || address;

  return inTransaction(parts, async (tx) => {
    const { id, isNew } = known
      ? { id: known.id, isNew: false }
      : await insertFeed(tx, { ...fields, feedUrl, siteUrl });
    if (fetched) await recordFetch(tx, { id, feedUrl }, fetched);
    await addMembers(tx, group ? [...groups, (await groupNamed(tx, actor, group)).id] : groups, [id]);
    const source = found(await findSource(tx, id));
    if (isNew) await recordAudit(tx, actor, "planetSubscribed", { name: source.name });
    await announcePlanetChange(tx);
    return { ...source, isNew };
  });
}
