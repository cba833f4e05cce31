import { createHash } from "node:crypto";
import { Readable, type Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { ZipFile } from "yazl";
import { exportOpml } from "../../blogroll/export-opml.js";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import { uploadKey } from "../../uploads/storage.js";
import type { Upload } from "../../uploads/upload.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { entryBatches, loadEntries } from "./entries.js";
import {
  BOOKMARKS_FILE,
  ENTRIES_FILE,
  FILE_DATE,
  MANIFEST_FILE,
  templatePath,
  uploadPath,
  WXR_FILE,
} from "./format.js";
import { takeInventory } from "./manifest.js";
import { WxrWriter } from "./wxr.js";

export interface ExportSummary {
  entries: number;
  files: number;
  /** Uploads whose files are gone from the disk. */
  lost: string[];
  /** Uploads whose bytes are not those that were stored. An import leaves them out. */
  damaged: string[];
}

const STAMP = { mtime: FILE_DATE, forceDosTimestamp: true };

/** Streams the weblog to `output` as one zip. It holds no transaction, so a slow download costs nothing. */
export async function exportWeblog(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  output: Writable,
  onProgress?: (path: string, done: number, total: number) => void,
): Promise<ExportSummary> {
  requirePermission(actor, weblog, "export");
  const batches = await entryBatches(parts, weblog);
  const { manifest, categoryPaths, templates, uploads, lost } = await takeInventory(parts, weblog);
  const bookmarks = await exportOpml(parts, weblog);
  const total = batches.flat().length;

  async function* entries(
    path: string,
    write: (loaded: Awaited<ReturnType<typeof loadEntries>>[number]) => string,
  ): AsyncGenerator<string> {
    let done = 0;
    for (const ids of batches) {
      yield (await loadEntries(parts, weblog, ids, categoryPaths)).map(write).join("");
      onProgress?.(path, (done += ids.length), total);
    }
  }
  async function* wxr(): AsyncGenerator<string> {
    const writer = new WxrWriter(parts, weblog);
    const bylines = await sql<{ name: string }>(
      parts.db,
      `select distinct coalesce(u.full_name, byline) as name from entries e left join users u on u.id = e.author_id
       where weblog_id = $1 and status <> 'trashed' order by name`,
      [weblog.id],
    );
    yield writer.start(
      manifest.categories,
      bylines.map(({ name }) => name),
    );
    for (const upload of uploads) yield writer.attachment(upload);
    yield* entries(WXR_FILE, ({ entry, html }) => writer.entry(entry, html));
    yield writer.end;
  }

  const damaged: string[] = [];
  async function* checked(upload: Upload): AsyncGenerator<Buffer> {
    const hash = createHash("sha256");
    for await (const chunk of (await parts.files.open(uploadKey(upload))) as AsyncIterable<Buffer>) {
      hash.update(chunk);
      yield chunk;
    }
    if (hash.digest("hex") !== upload.sha256) damaged.push(upload.name);
  }

  const zip = new ZipFile();
  const zipped = zip.outputStream as Readable;
  const fail = (error: Error): void => void zipped.destroy(error);
  zip.on("error", fail);
  let reading: Readable | undefined;
  const add = (path: string, open: () => Readable, compress = true): void =>
    zip.addReadStreamLazy(path, { ...STAMP, compress }, (ready) =>
      ready(null, (reading = open().on("error", fail))),
    );
  const addText = (path: string, text: Iterable<string> | AsyncIterable<string>): void =>
    add(path, () => Readable.from(text, { objectMode: false }));

  addText(MANIFEST_FILE, [`${JSON.stringify(manifest, null, 2)}\n`]);
  addText(
    ENTRIES_FILE,
    entries(ENTRIES_FILE, ({ entry }) => `${JSON.stringify(entry)}\n`),
  );
  addText(BOOKMARKS_FILE, [bookmarks]);
  for (const { name, source } of templates) addText(templatePath(name), [source]);
  addText(WXR_FILE, wxr());
  for (const [index, upload] of uploads.entries()) {
    const open = (): Readable => {
      onProgress?.(uploadPath(upload.name), index + 1, uploads.length);
      return Readable.from(checked(upload), { objectMode: false });
    };
    add(uploadPath(upload.name), open, upload.type.startsWith("text/"));
  }
  zip.end();
  await pipeline(zipped, output).finally(() => reading?.destroy());
  return { entries: total, files: uploads.length, lost: lost.map(({ name }) => name), damaged };
}
