import { writeFile } from "node:fs/promises";
import { withDraft } from "../../platform/files/drafts.js";
import type { Parts } from "../../platform/parts.js";
import { resizedKey, uploadKey } from "../storage.js";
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

/** The key of a smaller copy. It is made when it is first asked for, once however many ask. */
export async function resizedCopy(parts: Parts, upload: Upload, width: number): Promise<string> {
  const key = `${resizedKey(upload)}/${width}.webp`;
  let work = underWay.get(key);
  if (!work)
    underWay.set(key, (work = resize(parts, upload, key, width).finally(() => underWay.delete(key))));
  await work;
  return key;
}

async function resize({ files, config }: Parts, upload: Upload, key: string, width: number): Promise<void> {
  if (await files.find(key)) return;
  const bytes = await files.withLocalCopy(uploadKey(upload), (original) =>
    withPictures({ id: upload.weblogId }, (open) =>
      open(original, { autoOrient: true }).resize({ width }).webp({ quality: 82, effort: 2 }).toBuffer(),
    ),
  );
  await withDraft(config, async (draft) => {
    await writeFile(draft, bytes);
    await files.put(key, draft);
  });
}
