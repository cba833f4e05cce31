import { z } from "zod";
import { recordAudit } from "../accounts/audit.js";
import { may, requirePermission, type Actor } from "../platform/actor.js";
import { announceWeblogChange } from "../platform/cache/changes.js";
import { liftTimeLimits } from "../platform/database/time-limits.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, invalidField, refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { line, validate } from "../platform/validation.js";
import { weblogDeleted } from "./hooks.js";
import type { Weblog } from "./weblog.js";

/** Deletes a weblog with all that it holds. `input.handle` must repeat its handle. */
export async function deleteWeblog(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<void> {
  if (weblog.teamId !== null && !may(actor, weblog, "lead")) throw refuse("forbidden", "teams.leadersDelete");
  if (weblog.teamId === null) requirePermission(actor, weblog, "administer");
  const { handle } = validate(z.object({ handle: line(100).toLowerCase() }), input);
  if (handle !== weblog.handle)
    throw invalidField("handle", "weblogs.delete.wrongHandle", { handle: weblog.handle });
  await inTransaction(parts, async (tx) => {
    await liftTimeLimits(tx.db);
    // The lock keeps new rows, and so new files, from arriving meanwhile.
    found(await tx.db("weblogs").where({ id: weblog.id }).forUpdate().first("id"));
    await weblogDeleted.run(tx, { weblog });
    await tx.db("weblogs").where({ id: weblog.id }).delete();
    await recordAudit(tx, actor, "weblogDeleted", { handle });
    await announceWeblogChange(tx, weblog);
  });
}
