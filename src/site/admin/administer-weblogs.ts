import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { announceWeblogChange } from "../../platform/cache/changes.js";
import { literalPattern, sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { flag, validate } from "../../platform/validation.js";
import { weblogChanged } from "../../weblogs/hooks.js";
import type { Weblog } from "../../weblogs/weblog.js";

export const weblogStates = new Map([
  ["disabled", "disabled"],
  ["trusted", "trusted"],
  ["inactive", "not active"],
]);

const BY_NAME = "lower(name), id";
export const weblogOrders = new Map([
  ["name", BY_NAME],
  ["newest", "id desc"],
  ["uploads", "coalesce(bytes, 0) desc, id"],
]);

export interface WeblogSizes {
  members: number;
  entries: number;
  uploadBytes: number;
}

/** By any part of a handle or a name. Sizes are counted for the one page only. */
export function findWeblogs(
  parts: Parts,
  { q = "", state = "", order = "" }: Record<string, string | undefined>,
  { offset, limit }: { offset: number; limit: number },
): Promise<(Weblog & WeblogSizes)[]> {
  const ordering = weblogOrders.get(order) ?? BY_NAME;
  // Postgres drops the join where the order does not use it.
  return sql(
    parts.db,
    `select w.*,
       (select count(*) from members where weblog_id = w.id) as members,
       (select count(*) from entries where weblog_id = w.id) as entries,
       (select coalesce(sum(size), 0)::bigint from uploads where weblog_id = w.id) as upload_bytes
     from unnest(array(
       select id from weblogs
       left join (select weblog_id, sum(size) as bytes from uploads group by weblog_id) stored on weblog_id = id
       where (handle like lower($1) or name ilike $1) and ${weblogStates.get(state) ?? "true"}
       order by ${ordering} offset $2 limit $3
     )) with ordinality page (id, place) join weblogs w using (id) order by place`,
    [`%${literalPattern(q.trim())}%`, offset, limit],
  );
}

/** Sets what only a global admin may say about a weblog. */
export async function setWeblogStanding(
  parts: Parts,
  actor: Actor,
  id: number,
  input: unknown,
): Promise<void> {
  requireGlobalAdmin(actor);
  const wish = validate(z.object({ disabled: flag, trusted: flag }).partial(), input);
  await inTransaction(parts, async (tx) => {
    const before = found(await tx.db<Weblog>("weblogs").where({ id }).forNoKeyUpdate().first());
    const { disabled = before.disabled, trusted = before.trusted } = wish;
    await tx.db("weblogs").where({ id }).update({ disabled, trusted });
    const audit = (action: string): Promise<void> =>
      recordAudit(tx, actor, action, { handle: before.handle });
    if (disabled !== before.disabled) await audit(disabled ? "weblogDisabled" : "weblogEnabled");
    if (trusted !== before.trusted) await audit(trusted ? "weblogTrusted" : "weblogDistrusted");
    await weblogChanged.run(tx, { before, weblog: { ...before, disabled, trusted } });
    await announceWeblogChange(tx, before);
  });
}
