import { timingSafeEqual } from "node:crypto";
import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { loadActor } from "../../accounts/user.js";
import { findEntry, type Entry } from "../../entries/entry.js";
import { may, requirePermission, type UserActor } from "../../platform/actor.js";
import { DAY, fromNow } from "../../platform/clock.js";
import { onlyRow, sql } from "../../platform/database/sql.js";
import { found, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { randomToken } from "../../platform/secrets.js";
import { flagSetting } from "../../platform/settings/setting.js";
import { idFrom, validate, wholeNumber } from "../../platform/validation.js";
import { isInUse } from "../../weblogs/readers.js";
import { findWeblogById, type Weblog } from "../../weblogs/weblog.js";
import { writeInWeblog } from "../../weblogs/write-in-weblog.js";

export const shareLinksAllowed = flagSetting("weblogs.shareLinks", "privacy", true);

const MOST_FOR_AN_ENTRY = 20;

export interface ShareLink {
  id: number;
  entryId: number;
  makerId: number;
  salt: string;
  expiresAt: Date;
}

const tokenOf = ({ signer }: Parts, { id, salt }: ShareLink): string =>
  `${id}-${signer.key(`share link ${id} ${salt}`).slice(0, 27)}`;

export const shareUrl = (parts: Parts, link: ShareLink): string =>
  parts.urls.path(`/weblogs/shared/${tokenOf(parts, link)}`);

/** Those that have not expired, the newest first. */
export const listShareLinks = (parts: Parts, entry: Entry): Promise<(ShareLink & { makerName: string })[]> =>
  sql(
    parts.db,
    `select l.*, u.full_name as maker_name from share_links l join users u on u.id = l.maker_id
     where entry_id = $1 and expires_at > $2 order by l.id desc`,
    [entry.id, parts.clock.now()],
  );

export function createShareLink(
  parts: Parts,
  actor: UserActor,
  weblog: Weblog,
  entryId: number,
  input: unknown,
): Promise<ShareLink> {
  requirePermission(actor, weblog, "share");
  if (!parts.settings.get(shareLinksAllowed)) throw refuse("forbidden", "sharing.switchedOff");
  const { days } = validate(z.object({ days: wholeNumber(1, 365).default(7) }), input);
  return writeInWeblog(parts, weblog, async (tx) => {
    const entry = found(await findEntry(tx, weblog, entryId));
    await tx.db("shareLinks").where({ entryId }).where("expiresAt", "<=", tx.clock.now()).delete();
    if ((await listShareLinks(tx, entry)).length >= MOST_FOR_AN_ENTRY)
      throw refuse("conflict", "sharing.tooMany", { limit: MOST_FOR_AN_ENTRY });
    const row = { entryId, makerId: actor.id, salt: randomToken(), expiresAt: fromNow(tx.clock, days * DAY) };
    await recordAudit(tx, actor, "entryShared", { handle: weblog.handle, id: entryId, days });
    return onlyRow(await tx.db<ShareLink>("shareLinks").insert(row).returning("*"));
  });
}

export async function revokeShareLink(
  parts: Parts,
  actor: UserActor,
  weblog: Weblog,
  entryId: number,
  id: number,
): Promise<void> {
  requirePermission(actor, weblog, "share");
  found(await findEntry(parts, weblog, entryId));
  await parts.db("shareLinks").where({ id, entryId }).delete();
}

export interface Shared {
  link: ShareLink;
  weblog: Weblog;
  entry: Entry;
}

/**
 * What a token shows, `"ended"` if it does not work, and nothing if it does not even look like one.
 * A link lasts only while its maker could make it again, so it ends when they leave the weblog or
 * a team's rule forbids sharing.
 */
export async function findShared(parts: Parts, token: string): Promise<Shared | "ended" | undefined> {
  const [, id] = /^(\d+)-[\w-]{27}$/.exec(token) ?? [];
  if (!id) return undefined;
  const link = await parts
    .db<ShareLink>("shareLinks")
    .where({ id: idFrom(id) })
    .first();
  const right = Buffer.from(link ? tokenOf(parts, link) : "");
  if (!link || right.length !== token.length || !timingSafeEqual(right, Buffer.from(token))) return "ended";
  if (link.expiresAt <= parts.clock.now() || !parts.settings.get(shareLinksAllowed)) return "ended";
  const entry = await parts
    .db<Entry>("entries")
    .where({ id: link.entryId })
    .whereNot({ status: "trashed" })
    .first();
  const weblog = entry && (await findWeblogById(parts, entry.weblogId));
  const holds = weblog && isInUse(weblog) && may(await loadActor(parts, link.makerId), weblog, "share");
  return holds ? { link, weblog, entry } : "ended";
}
