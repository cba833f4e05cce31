import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import type { Readable } from "node:stream";
import { requirePermission, type Actor } from "../platform/actor.js";
import { announceChange } from "../platform/cache/changes.js";
import { isDiskFull } from "../platform/database/full-disk.js";
import { lockUntilCommit, onlyRow } from "../platform/database/sql.js";
import { refuse } from "../platform/errors.js";
import { withDraft, writeLimited } from "../platform/files/drafts.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { writeInWeblog } from "../weblogs/write-in-weblog.js";
import { cleanName, nameFor } from "./file-names.js";
import { typeOfName } from "./file-types.js";
import { holdsLocation } from "./location/find-location.js";
import { preparePicture } from "./pictures/prepare-picture.js";
import { queueCopies } from "./pictures/sizes.js";
import { refreshEntriesUsing } from "./refresh-entries.js";
import { measure, uploadKey } from "./storage.js";
import { checkName, overQuota, tooLarge, uploadRules } from "./upload-rules.js";
import { bytesUsed, findUpload, uploadsScope, type Upload } from "./upload.js";

export interface NewFile {
  /** Folders in it are dropped. */
  name: string;
  /** A stream is read to its end, or destroyed. */
  content: Readable | Buffer;
}

export interface StoreOptions {
  /** Keeps a photo's bytes as they are: for a file that was an upload before. */
  verbatim?: boolean;
  createdAt?: Date;
}

type Arrived = Omit<Upload, "id" | "weblogId" | "storedAs">;

/**
 * Adds a file to a weblog. It is safely on disk before its row commits. A name that is taken gets a number,
 * unless it holds the same bytes: then that upload is the answer. So use the name that comes back.
 */
export async function storeUpload(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  { name, content }: NewFile,
  { verbatim = false, createdAt = parts.clock.now() }: StoreOptions = {},
): Promise<Upload> {
  // A stream may fail before it is read. Reading it then throws that error.
  if (!Buffer.isBuffer(content)) content.on("error", () => undefined);
  try {
    requirePermission(actor, weblog, "upload");
    return await withDraft(parts.config, async (draft) => {
      const arrived = await receive(parts, weblog, draft, { name: cleanName(name), content }, verbatim);
      return writeInWeblog(parts, weblog, (tx) => record(tx, weblog, draft, { ...arrived, createdAt }));
    });
  } catch (err) {
    if (!isDiskFull(parts.config, err)) throw err;
    parts.log.error({ err }, "No room on the disk for an upload");
    throw refuse("unavailable", "uploads.diskFull", { name: cleanName(name) });
  } finally {
    if (!Buffer.isBuffer(content)) content.destroy();
  }
}

async function receive(
  parts: Parts,
  weblog: Weblog,
  draft: string,
  { name, content }: NewFile,
  verbatim: boolean,
): Promise<Omit<Arrived, "createdAt">> {
  const rules = uploadRules(parts);
  checkName(rules, name);
  const chunks = Buffer.isBuffer(content) ? [content] : content;
  await writeLimited(draft, chunks, rules.maxFileBytes, () => tooLarge(rules, name));
  const picture = await preparePicture(weblog, draft, name, verbatim);
  const { size, sha256 } = await measure(createReadStream(draft));
  if (size === 0) throw refuse("invalid", "uploads.emptyFile", { name });
  const kind = picture ?? { type: typeOfName(name), width: null, height: null, resizable: false };
  return { name, size, sha256, ...kind, hasLocation: await holdsLocation(draft) };
}

async function record(tx: Parts, weblog: Weblog, draft: string, arrived: Arrived): Promise<Upload> {
  await lockUntilCommit(tx.db, `uploads of ${weblog.id}`);
  const name = await nameFor(tx, weblog.id, arrived.name, arrived.sha256);
  const same = await findUpload(tx, weblog, name);
  if (same) {
    // It may have arrived before uploads were searched for a location.
    const { hasLocation } = arrived;
    if (hasLocation !== same.hasLocation)
      await tx.db("uploads").where({ id: same.id }).update({ hasLocation });
    return { ...same, hasLocation };
  }
  const rules = uploadRules(tx);
  if ((await bytesUsed(tx, weblog)) + arrived.size > rules.quotaBytes) throw overQuota(rules, arrived.name);

  const row = { ...arrived, name, weblogId: weblog.id, storedAs: `${weblog.uuid}/${randomUUID()}` };
  const upload = onlyRow(await tx.db<Upload>("uploads").insert(row).returning("*"));
  await refreshEntriesUsing(tx, weblog, name);
  await queueCopies(tx, upload);
  await announceChange(tx, uploadsScope(weblog));
  // Last, as it takes the draft away. If the commit fails, the sweep finds the file without a row.
  await tx.files.put(uploadKey(upload), draft);
  return upload;
}
