import { dirname } from "node:path/posix";
import { z } from "zod";
import { may, requirePermission, type Actor } from "../platform/actor.js";
import { announceChange } from "../platform/cache/changes.js";
import { inTransaction } from "../platform/database/transaction.js";
import { enqueue, type Queue } from "../platform/jobs/queue.js";
import type { Parts } from "../platform/parts.js";
import { listOf, rowId, validate } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { removeStored } from "./storage.js";
import { listUploads, uploadsScope, type Upload } from "./upload.js";
import { entriesUsing } from "./uses.js";

/** Takes the files of deleted rows off the disk. */
export const removalQueue: Queue<string[]> = {
  name: "uploads-remove",
  concurrency: 1,
  async perform(parts, paths) {
    if (!(await removeStored(parts, paths))) throw new Error("A backup is running.");
  },
};

const choice = z.object({ ids: listOf(rowId) });

/** The uploads that `deleteUploads` would delete. */
export const chosenUploads = (parts: Parts, weblog: Weblog, input: unknown): Promise<Upload[]> =>
  parts
    .db<Upload>("uploads")
    .where({ weblogId: weblog.id })
    .whereIn("id", validate(choice, input).ids)
    .orderBy("id");

/** Else another file could take the name, and the place of one that a leader has approved. */
export async function requireMayDelete(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  uploads: Upload[],
): Promise<void> {
  for (const { name } of may(actor, weblog, "editAll") ? [] : uploads)
    if ((await entriesUsing(parts, weblog, name)).some(({ status }) => status === "published"))
      requirePermission(actor, weblog, "editAll");
}

/** Deletes the uploads with these `ids`, and says how many there were. */
export async function deleteUploads(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<number> {
  requirePermission(actor, weblog, "upload");
  const { ids } = validate(choice, input);
  return inTransaction(parts, async (tx) => {
    const deleted = await tx
      .db<Upload>("uploads")
      .where({ weblogId: weblog.id })
      .whereIn("id", ids)
      .delete()
      .returning("*");
    await requireMayDelete(tx, actor, weblog, deleted);
    await announceChange(tx, uploadsScope(weblog));
    await enqueue(
      tx,
      removalQueue,
      deleted.map(({ storedAs }) => storedAs),
    );
    return deleted.length;
  });
}

export async function removeWeblogFiles(tx: Parts, { weblog }: { weblog: Weblog }): Promise<void> {
  const folders = (await listUploads(tx, weblog)).map(({ storedAs }) => dirname(storedAs));
  await enqueue(tx, removalQueue, [...new Set([weblog.uuid, ...folders])]);
}
