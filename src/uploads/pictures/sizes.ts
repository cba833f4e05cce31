import { randomUUID } from "node:crypto";
import { access, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Parts } from "../../platform/parts.js";
import { resizedFolder, uploadFile } from "../storage.js";
import type { Upload } from "../upload.js";
import { withPictures } from "./picture-work.js";

export const RESIZED_TYPE = "image/webp";
export const WIDEST_COPY = 1920;

// A fixed few, so that made-up addresses cannot fill the disk.
const WIDTHS = [160, 320, 640, 960, 1280, WIDEST_COPY];
const TALLEST_WEBP = 16383;

/** The widths of an upload's smaller copies. */
export function smallerWidths({ resizable, width, height }: Upload): number[] {
  if (!resizable || !width || !height) return [];
  return WIDTHS.filter((each) => each < width && (each * height) / width <= TALLEST_WEBP);
}

const underWay = new Map<string, Promise<void>>();

/** The path of a smaller copy. It is made when it is first asked for, once however many ask. */
export async function resizedFile(parts: Parts, upload: Upload, width: number): Promise<string> {
  const file = join(resizedFolder(parts), upload.storedAs, `${width}.webp`);
  let work = underWay.get(file);
  if (!work) {
    work = access(file)
      .catch(() => resize(uploadFile(parts, upload), file, width))
      .finally(() => underWay.delete(file));
    underWay.set(file, work);
  }
  await work;
  return file;
}

async function resize(original: string, file: string, width: number): Promise<void> {
  const bytes = await withPictures((open) =>
    open(original, { autoOrient: true }).resize({ width }).webp({ quality: 82, effort: 2 }).toBuffer(),
  );
  await mkdir(dirname(file), { recursive: true });
  // Renamed into place, so that no process ever serves half of it.
  const unfinished = `${file}.${randomUUID()}`;
  try {
    await writeFile(unfinished, bytes, { flush: true });
    await rename(unfinished, file);
  } finally {
    await rm(unfinished, { force: true });
  }
}
