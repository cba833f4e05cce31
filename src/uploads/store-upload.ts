import { randomUUID } from "node:crypto";
import type { Readable } from "node:stream";
import { requireRole, type Actor } from "../platform/actor.js";
import { announceChange } from "../platform/cache/changes.js";
import { lockUntilCommit, onlyRow } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { errorCode, refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { cleanName, nameFor } from "./file-names.js";
import { typeOfName } from "./file-types.js";
import { preparePicture } from "./pictures/prepare-picture.js";
import { makeDurable, measure, removeStored, uploadFile, writeLimited } from "./storage.js";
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

type Arrived = Omit<Upload, "id" | "weblogId" | "createdAt">;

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
    requireRole(actor, weblog, "author");
    const storedAs = `${weblog.uuid}/${randomUUID()}`;
    const arrived = await receive(parts, storedAs, { name: cleanName(name), content }, verbatim);
    return await inTransaction(parts, (tx) => record(tx, weblog, arrived, createdAt));
  } catch (err) {
    if (!["ENOSPC", "EDQUOT"].includes(errorCode(err) ?? "")) throw err;
    parts.log.error({ err }, "No room on the disk for an upload");
    throw refuse("unavailable", "uploads.diskFull", { name: cleanName(name) });
  } finally {
    if (!Buffer.isBuffer(content)) content.destroy();
  }
}

async function receive(
  parts: Parts,
  storedAs: string,
  { name, content }: NewFile,
  verbatim: boolean,
): Promise<Arrived> {
  const rules = uploadRules(parts);
  checkName(rules, name);
  const file = uploadFile(parts, { storedAs });
  try {
    const chunks = Buffer.isBuffer(content) ? [content] : content;
    await writeLimited(file, chunks, rules.maxFileBytes, () => tooLarge(rules, name));
    const picture = await preparePicture(file, name, verbatim);
    const { size, sha256 } = await measure(file);
    if (size === 0) throw refuse("invalid", "uploads.emptyFile", { name });
    await makeDurable(parts, file);
    const kind = picture ?? { type: typeOfName(name), width: null, height: null, resizable: false };
    return { name, storedAs, size, sha256, ...kind };
  } catch (error) {
    await removeStored(parts, storedAs);
    throw error;
  }
}

// After a fault here the row may yet have committed, so the file is left for the sweep to judge.
async function record(tx: Parts, weblog: Weblog, arrived: Arrived, createdAt: Date): Promise<Upload> {
  await lockUntilCommit(tx.db, `uploads of ${weblog.id}`);
  const name = await nameFor(tx, weblog.id, arrived.name, arrived.sha256);
  const same = await findUpload(tx, weblog, name);
  const rules = uploadRules(tx);
  if (same || (await bytesUsed(tx, weblog)) + arrived.size > rules.quotaBytes) {
    await removeStored(tx, arrived.storedAs);
    if (same) return same;
    throw overQuota(rules, arrived.name);
  }
  const row = { ...arrived, name, weblogId: weblog.id, createdAt };
  const upload = onlyRow(await tx.db<Upload>("uploads").insert(row).returning("*"));
  await announceChange(tx, uploadsScope(weblog));
  return upload;
}
