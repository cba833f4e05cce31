import { writeFile } from "node:fs/promises";
import type { Sharp } from "sharp";
import { withDraft } from "../../platform/files/drafts.js";
import { enqueue, type Queue } from "../../platform/jobs/queue.js";
import type { Parts } from "../../platform/parts.js";
import { resizedKey, uploadKey } from "../storage.js";
import type { Upload } from "../upload.js";
import { withPictures } from "./picture-work.js";

export const WIDEST_COPY = 1920;

// A fixed few, so that made-up addresses cannot fill the disk.
const WIDTHS = [160, 320, 640, 960, 1280, WIDEST_COPY];
const TALLEST_WEBP = 16383;

/** The widths of an upload's smaller copies. */
export function smallerWidths({ resizable, width, height }: Upload): number[] {
  if (!resizable || !width || !height) return [];
  return WIDTHS.filter((each) => each < width && (each * height) / width <= TALLEST_WEBP);
}

export interface Copy {
  file: string;
  type: string;
  make(picture: Sharp): Sharp;
}

const copyOfWidth = (width: number): Copy => ({
  file: `${width}.webp`,
  type: "image/webp",
  make: (picture) => picture.resize({ width }).webp({ quality: 82, effort: 2 }),
});

/** For link previews. Not all who show them take a WebP or a large file. */
const PREVIEW: Copy = {
  file: "preview.jpg",
  type: "image/jpeg",
  make: (picture) =>
    picture
      .resize(1200, 1200, { fit: "inside", withoutEnlargement: true })
      .flatten({ background: "white" })
      .jpeg({ quality: 78 }),
};

/** An animation has one too, of its first frame. */
const hasPreview = ({ resizable, width, type }: Upload): boolean =>
  resizable || (width !== null && /^image\/(gif|png|webp)$/.test(type));

/** The copy that an address asks for: the preview, or the smallest that is at least as wide as `w`. */
export function copyAskedFor(upload: Upload, query: Record<string, string | undefined>): Copy | undefined {
  if (query.as === "preview") return hasPreview(upload) ? PREVIEW : undefined;
  const width = smallerWidths(upload).find((each) => each >= (Number(query.w) || Infinity));
  return width ? copyOfWidth(width) : undefined;
}

const underWay = new Map<string, Promise<void>>();

/** The key of a copy. One that is not there yet is made now, once however many ask. */
export async function resizedCopy(parts: Parts, upload: Upload, copy: Copy): Promise<string> {
  const key = `${resizedKey(upload)}/${copy.file}`;
  let work = underWay.get(key);
  if (!work) underWay.set(key, (work = resize(parts, upload, key, copy).finally(() => underWay.delete(key))));
  await work;
  return key;
}

async function resize({ files, config }: Parts, upload: Upload, key: string, copy: Copy): Promise<void> {
  if (await files.find(key)) return;
  const bytes = await files.withLocalCopy(uploadKey(upload), (original) =>
    withPictures({ id: upload.weblogId }, (open) =>
      copy.make(open(original, { autoOrient: true })).toBuffer(),
    ),
  );
  await withDraft(config, async (draft) => {
    await writeFile(draft, bytes);
    await files.put(key, draft);
  });
}

/** Makes a new picture's copies before a reader asks. One at a time, which leaves a turn for those who wait. */
export const copiesQueue: Queue<{ id: number }> = {
  name: "uploads-resize",
  concurrency: 1,
  async perform(parts, { id }, stopping) {
    const find = (): Promise<Upload | undefined> => parts.db<Upload>("uploads").where({ id }).first();
    const upload = await find();
    if (!upload) return;
    try {
      for (const copy of [...smallerWidths(upload).map(copyOfWidth), PREVIEW]) {
        stopping.throwIfAborted();
        await resizedCopy(parts, upload, copy);
      }
    } catch (err) {
      if (stopping.aborted) throw err;
      parts.log.warn({ err, upload: id }, "A picture could not be resized");
    }
    // It may have been deleted meanwhile.
    if (!(await find())) await parts.files.remove(resizedKey(upload));
  },
};

export async function queueCopies(tx: Parts, upload: Upload): Promise<void> {
  if (smallerWidths(upload).length > 0) await enqueue(tx, copiesQueue, { id: upload.id });
}
