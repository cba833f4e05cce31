import { createReadStream } from "node:fs";
import { open, readdir, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { pipeline, type Readable } from "node:stream";
import { promisify } from "node:util";
import { createGunzip } from "node:zlib";
import yauzl from "yauzl";
import { errorText, Refusal, refuse } from "../../platform/errors.js";
import { describeSize } from "../../platform/validation.js";
import { decodeText } from "../../platform/xml/decode.js";
import { importTooLarge, LARGEST_IMPORT, LARGEST_UNPACKED, MOST_FILES } from "../limits.js";

export interface BundleFile {
  /** With forward slashes. It is only ever a label: nothing is unpacked to disk. */
  path: string;
  /** Throws a `Refusal` where the archive is damaged. */
  chunks(): AsyncIterable<Buffer>;
}

/** What was handed to an import: one file, an archive or a folder. */
export interface Bundle {
  files: BundleFile[];
  isSingleFile: boolean;
  close(): void;
}

const CLUTTER = /(^|\/)(\.git|node_modules|__MACOSX|\.DS_Store|\._[^/]*)(\/|$)/;

export async function openBundle(path: string, name = basename(path)): Promise<Bundle> {
  const facts = await stat(path);
  const unzipped = (files: BundleFile[]): Bundle => ({
    files,
    isSingleFile: !facts.isDirectory(),
    close: () => undefined,
  });
  if (facts.isDirectory()) return unzipped(await filesUnder(path, "", []));
  if (facts.size > LARGEST_IMPORT) throw importTooLarge();

  const handle = await open(path);
  const { buffer } = await handle.read(Buffer.alloc(4), 0, 4, 0).finally(() => handle.close());
  if (/^504b0(304|506)/.test(buffer.toString("hex"))) return openZip(path, name);
  const read = (): Readable => createReadStream(path);
  return buffer.readUint16BE() === 0x1f8b
    ? unzipped([
        bundleFile(name.replace(/\.gz$/i, ""), () => pipeline(read(), createGunzip(), () => undefined)),
      ])
    : unzipped([bundleFile(name, read)]);
}

const tooMuchInside = (): Refusal =>
  refuse("tooLarge", "import.tooMuchInside", { size: describeSize(LARGEST_UNPACKED), files: MOST_FILES });

const damaged = (name: string, error: unknown): Refusal =>
  error instanceof Refusal ? error : refuse("invalid", "import.damaged", { name, detail: errorText(error) });

function bundleFile(path: string, openStream: () => Readable | Promise<Readable>): BundleFile {
  return {
    path: path.normalize(),
    async *chunks() {
      let size = 0;
      try {
        for await (const chunk of (await openStream()) as AsyncIterable<Buffer>) {
          if ((size += chunk.length) > LARGEST_UNPACKED) throw tooMuchInside();
          yield chunk;
        }
      } catch (error) {
        throw damaged(path, error);
      }
    },
  };
}

/** Symbolic links are not followed, so nothing outside the folder is read. */
async function filesUnder(top: string, folder: string, files: BundleFile[]): Promise<BundleFile[]> {
  for (const child of await readdir(join(top, folder), { withFileTypes: true })) {
    const path = folder + child.name;
    if (CLUTTER.test(path)) continue;
    if (child.isDirectory()) await filesUnder(top, `${path}/`, files);
    else if (child.isFile()) files.push(bundleFile(path, () => createReadStream(join(top, path))));
    if (files.length > MOST_FILES) throw tooMuchInside();
  }
  return files;
}

async function openZip(path: string, name: string): Promise<Bundle> {
  // Many programs write names in UTF-8 without saying so, so they are decoded here.
  const options = { autoClose: false, lazyEntries: true, decodeStrings: false };
  const zip = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(path, options).catch(() => {
    throw refuse("invalid", "import.zipCutShort", { name });
  });
  const openEntry = promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip));
  const files: BundleFile[] = [];
  let total = 0;
  try {
    if (zip.entryCount > MOST_FILES) throw tooMuchInside();
    await new Promise((resolve, reject) => {
      zip.on("end", resolve).on("error", reject);
      zip.on("entry", (entry: yauzl.Entry) => {
        const inside = decodeText(entry.fileNameRaw).replaceAll("\\", "/");
        // The reader holds each file to the size that it declares.
        if ((total += entry.uncompressedSize) > LARGEST_UNPACKED) return reject(tooMuchInside());
        if (entry.isEncrypted()) return reject(refuse("invalid", "import.zipLocked", { name }));
        if (/^\/|^[a-z]:|(^|\/)\.\.(\/|$)/i.test(inside))
          return reject(refuse("invalid", "import.outsideArchive", { name: inside }));
        const isLink = ((entry.externalFileAttributes >>> 16) & 0o170000) === 0o120000;
        if (!inside.endsWith("/") && !isLink && !CLUTTER.test(inside))
          files.push(bundleFile(inside.replace(/^\.\//, ""), () => openEntry(entry)));
        zip.readEntry();
      });
      zip.readEntry();
    });
  } catch (error) {
    zip.close();
    throw damaged(name, error);
  }
  return { files, isSingleFile: false, close: () => zip.close() };
}

/** A whole file, refused as soon as it passes `limit`. */
export async function bytesOf(file: BundleFile, limit: number): Promise<Buffer> {
  const bytes = await headOf(file, limit + 1);
  if (bytes.length <= limit) return bytes;
  throw refuse("tooLarge", "import.fileTooLarge", { name: file.path, limit: describeSize(limit) });
}

/** At least `size` bytes of a file, or all of it. */
export async function headOf(file: BundleFile, size: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of file.chunks()) {
    chunks.push(chunk);
    if ((length += chunk.length) >= size) break;
  }
  return Buffer.concat(chunks);
}
