import { z } from "zod";
import { recordAudit } from "../accounts/audit.js";
import { requireGlobalAdmin, requirePermission, type Actor } from "../platform/actor.js";
import { brokenConstraint, sql } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, invalidField, refuse, type Message } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { line, validate, webUrl } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { initialTargets, noCustomTargets, readTargetList } from "./ping-settings.js";

const MOST_CUSTOM_TARGETS = 20;
const FAILURES_TO_FLAG = 3;
const NEVER_PINGED = { lastAt: null, lastAnswer: null, failuresInARow: 0 };

export interface Target {
  id: number;
  weblogId: number | null;
  name: string;
  url: string;
}

export interface TargetState extends Target {
  automatic: boolean | null;
  lastAt: Date | null;
  lastAnswer: Message | null;
  failed: boolean | null;
  keepsFailing: boolean | null;
}

const STATE = `t.*, l.automatic, l.last_at, l.last_answer, l.failures_in_a_row > 0 as failed,
  l.failures_in_a_row >= ${FAILURES_TO_FLAG} as keeps_failing`;

/** The common targets and the weblog's own, with how the weblog's last ping to each went. */
export const targetsOf = (parts: Parts, weblog: Weblog): Promise<TargetState[]> =>
  sql(
    parts.db,
    `select ${STATE} from ping_targets t left join ping_links l on l.target_id = t.id and l.weblog_id = $1
     where t.weblog_id is null or (t.weblog_id = $1 and not $2) order by lower(t.name)`,
    [weblog.id, parts.settings.get(noCustomTargets)],
  );

/** The common targets, with how the last ping from any weblog went. */
export const commonTargets = (parts: Parts): Promise<TargetState[]> =>
  sql(
    parts.db,
    `select ${STATE} from ping_targets t left join lateral
       (select * from ping_links where target_id = t.id and last_at is not null order by last_at desc limit 1) l on true
     where t.weblog_id is null order by lower(t.name)`,
  );

/** Without a weblog, these operations are on the common targets. */
function requireKeeper(parts: Parts, actor: Actor, weblog: Weblog | undefined): void {
  if (!weblog) return requireGlobalAdmin(actor);
  requirePermission(actor, weblog, "administer");
  if (parts.settings.get(noCustomTargets)) throw refuse("forbidden", "pings.noCustomTargets");
}

export const findTarget = (
  parts: Parts,
  weblog: Weblog | undefined,
  id: number,
): Promise<Target | undefined> =>
  parts
    .db<Target>("pingTargets")
    .where({ id, weblogId: weblog?.id ?? null })
    .first();

/** Adds a target, or with an `id` changes one. */
export async function saveTarget(
  parts: Parts,
  actor: Actor,
  weblog: Weblog | undefined,
  input: unknown,
  id?: number,
): Promise<void> {
  requireKeeper(parts, actor, weblog);
  const fields = validate(z.object({ name: line(100).min(1), url: webUrl }), input);
  if (await parts.outbound.hasUnknownHost(fields.url)) throw invalidField("url", "outbound.unknownHost");
  const owner = { weblogId: weblog?.id ?? null };
  await inTransaction(parts, async (tx) => {
    if (id !== undefined) {
      const before = found(await findTarget(tx, weblog, id));
      await tx.db("pingTargets").where({ id }).update(fields);
      if (fields.url !== before.url) await tx.db("pingLinks").where({ targetId: id }).update(NEVER_PINGED);
    } else if (
      weblog &&
      (await tx.db("pingTargets").where(owner).pluck("id")).length >= MOST_CUSTOM_TARGETS
    ) {
      throw refuse("invalid", "pings.tooManyTargets", { limit: MOST_CUSTOM_TARGETS });
    } else {
      await tx.db("pingTargets").insert({ ...fields, ...owner });
    }
    if (!weblog) await recordAudit(tx, actor, "pingTargetSaved", fields);
  }).catch((error: unknown) => {
    throw brokenConstraint(error) === "ping_targets_name_taken"
      ? invalidField("name", "pings.nameTaken")
      : error;
  });
}

export async function deleteTarget(
  parts: Parts,
  actor: Actor,
  weblog: Weblog | undefined,
  id: number,
): Promise<void> {
  requireKeeper(parts, actor, weblog);
  await inTransaction(parts, async (tx) => {
    const { name } = found(await findTarget(tx, weblog, id));
    await tx.db("pingTargets").where({ id }).delete();
    if (!weblog) await recordAudit(tx, actor, "pingTargetDeleted", { name });
  });
}

/** When the list of initial targets changes, adds those whose names are new. */
export async function addInitialTargets(tx: Parts, { keys }: { keys: string[] }): Promise<void> {
  if (!keys.includes(initialTargets.key)) return;
  const { value } = found(
    await tx.db<{ key: string; value: string }>("settings").where({ key: initialTargets.key }).first(),
  );
  for (const target of readTargetList(value)) await tx.db("pingTargets").insert(target).onConflict().ignore();
}
