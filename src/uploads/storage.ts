import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, open, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Parts } from "../platform/parts.js";

export const uploadsFolder = (parts: Parts): string => join(parts.config.dataDir, "uploads");

/** Smaller copies of pictures, laid out as `uploadsFolder` is. They are made again if they are lost. */
export const resizedFolder = (parts: Parts): string => join(parts.config.dataDir, "resized");

/** The upload's path on disk. */
export const uploadFile = (parts: Parts, { storedAs }: { storedAs: string }): string =>
  join(uploadsFolder(parts), storedAs);

/** Writes a new file, and gives up with `tooMuch()` as soon as it passes `maxBytes`. */
export async function writeLimited(
  file: string,
  chunks: AsyncIterable<Buffer> | Buffer[],
  maxBytes: number,
  tooMuch: () => Error,
): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  const handle = await open(file, "wx");
  try {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > maxBytes) throw tooMuch();
      await handle.appendFile(chunk);
    }
  } finally {
    await handle.close();
  }
}

export async function measure(file: string): Promise<{ size: number; sha256: string }> {
  const hash = createHash("sha256");
  const stream = createReadStream(file);
  for await (const chunk of stream) hash.update(chunk as Buffer);
  return { size: stream.bytesRead, sha256: hash.digest("hex") };
}

/** Returns when the file, and each folder that leads to it, would outlast a power cut. */
export async function makeDurable(parts: Parts, file: string): Promise<void> {
  await flush(file, "r+");
  // Windows cannot open a folder, and keeps folders durable by itself.
  if (process.platform === "win32") return;
  for (const folder of [dirname(file), uploadsFolder(parts), parts.config.dataDir]) await flush(folder, "r");
}

async function flush(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Removes a stored file or a weblog's folder, with its smaller copies. */
export async function removeStored(parts: Parts, path: string): Promise<void> {
  for (const top of [uploadsFolder(parts), resizedFolder(parts)]) {
    await rm(join(top, path), { recursive: true, force: true });
  }
}
