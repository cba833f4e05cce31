import { randomUUID } from "node:crypto";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { isDiskFull } from "../../platform/database/full-disk.js";
import { brokenConstraint } from "../../platform/database/sql.js";
import { afterCommit, inTransaction } from "../../platform/database/transaction.js";
import { refuse, type Message } from "../../platform/errors.js";
import { withDraft, writeLimited } from "../../platform/files/drafts.js";
import { enqueue } from "../../platform/jobs/queue.js";
import type { Parts } from "../../platform/parts.js";
import { validate } from "../../platform/validation.js";
import { cleanName } from "../../uploads/file-names.js";
import type { Weblog } from "../../weblogs/weblog.js";
import type { Report } from "../import/report.js";
import { importOptions, type ImportOptions, type Progress } from "../import/run.js";
import { importTooLarge, LARGEST_IMPORT } from "../limits.js";

export interface QueuedImport {
  id: string;
  weblogId: number;
  userId: number | null;
  fileName: string;
  options: ImportOptions;
  progress: Progress | null;
  report: Report | null;
  failure: Message | null;
  queuedAt: Date;
  finishedAt: Date | null;
}

/** The name of the queue, and of the folder in the file store. */
export const IMPORTS = "imports";

export type ReceivedFile = Pick<QueuedImport, "id" | "fileName">;

export const importKey = ({ id }: { id: string }): string => `${IMPORTS}/${id}`;

export const removeFile = (parts: Parts, which: { id: string }): Promise<void> =>
  parts.files.remove(importKey(which));

export const latestImport = (parts: Parts, weblog: Weblog): Promise<QueuedImport | undefined> =>
  parts.db<QueuedImport>("imports").where({ weblogId: weblog.id }).first();

/** Puts a file that is arriving safely on disk, for `queueImport`. */
export async function receiveImport(
  parts: Parts,
  name: string,
  content: AsyncIterable<Buffer>,
): Promise<ReceivedFile> {
  const received = { id: randomUUID(), fileName: cleanName(name) };
  try {
    await withDraft(parts.config, async (draft) => {
      await writeLimited(draft, content, LARGEST_IMPORT, importTooLarge);
      await parts.files.put(importKey(received), draft);
    });
    return received;
  } catch (error) {
    throw isDiskFull(parts.config, error)
      ? refuse("unavailable", "uploads.diskFull", { name: received.fileName })
      : error;
  }
}

/** Takes the place of the weblog's last import, unless that is still going on. */
export async function queueImport(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  file: ReceivedFile,
  input: unknown,
): Promise<void> {
  requirePermission(actor, weblog, "import");
  const options = validate(importOptions, input);
  await inTransaction(parts, async (tx) => {
    const [old] = await tx
      .db<QueuedImport>("imports")
      .where({ weblogId: weblog.id })
      .whereNotNull("finishedAt")
      .delete()
      .returning("id");
    await tx
      .db("imports")
      .insert({ ...file, weblogId: weblog.id, userId: actor.id, options, queuedAt: tx.clock.now() });
    await enqueue(tx, { name: IMPORTS }, { id: file.id }, { key: file.id });
    if (old && old.id !== file.id) await afterCommit(tx, () => removeFile(parts, old));
  }).catch((error: unknown) => {
    throw brokenConstraint(error) ? refuse("conflict", "import.busy") : error;
  });
}

/** Imports for real the file of a finished dry run. */
export async function confirmDryRun(parts: Parts, actor: Actor, weblog: Weblog): Promise<void> {
  const latest = await latestImport(parts, weblog);
  if (!latest?.report || !latest.options.dryRun) throw refuse("conflict", "import.noDryRun");
  const { id, fileName, options } = latest;
  await queueImport(parts, actor, weblog, { id, fileName }, { ...options, dryRun: false });
}

/** Stops the weblog's import, or puts away its report. What came in stays. */
export async function dropImport(parts: Parts, actor: Actor, weblog: Weblog): Promise<void> {
  requirePermission(actor, weblog, "import");
  const [dropped] = await parts
    .db<QueuedImport>("imports")
    .where({ weblogId: weblog.id })
    .delete()
    .returning("id");
  if (dropped) await removeFile(parts, dropped);
}
