import { z } from "zod";
import { requirePermission, type Actor } from "../platform/actor.js";
import { announceChange } from "../platform/cache/changes.js";
import { weblogScope } from "../platform/cache/freshness.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { countAttempt } from "../platform/rate-limit.js";
import { flag, validate } from "../platform/validation.js";
import { mayBeTold } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { noPingUsage, suspended } from "./ping-settings.js";
import { sendPing, type Outcome } from "./send-ping.js";
import { targetsOf, type Target } from "./targets.js";

const manualPings = { name: "manual pings", attempts: 30, minutes: 10 };

async function usableTarget(parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<Target> {
  requirePermission(actor, weblog, "administer");
  if (parts.settings.get(noPingUsage)) throw refuse("forbidden", "pings.disabled");
  return found((await targetsOf(parts, weblog)).find((target) => target.id === id));
}

export async function setAutomaticPing(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
  input: unknown,
): Promise<void> {
  const link = { weblogId: weblog.id, targetId: (await usableTarget(parts, actor, weblog, id)).id };
  const { automatic } = validate(z.object({ automatic: flag }), input);
  await inTransaction(parts, async (tx) => {
    await tx
      .db("pingLinks")
      .insert({ ...link, automatic })
      .onConflict(["weblogId", "targetId"])
      .merge(["automatic"]);
    await announceChange(tx, weblogScope(weblog));
  });
}

export async function sendPingNow(parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<Outcome> {
  const { url } = await usableTarget(parts, actor, weblog, id);
  if (!mayBeTold(parts, weblog)) throw refuse("conflict", "visibility.tellsNobody");
  if (parts.settings.get(suspended)) throw refuse("unavailable", "pings.suspended");
  await countAttempt(parts, manualPings, String(weblog.id));
  return sendPing(parts, {
    weblogId: weblog.id,
    handle: weblog.handle,
    weblogName: weblog.name,
    targetId: id,
    url,
  });
}
