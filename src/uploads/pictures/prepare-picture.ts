import { open as openFile, writeFile } from "node:fs/promises";
import type { Metadata, Sharp } from "sharp";
import { refuse, type Refusal } from "../../platform/errors.js";
import { KB } from "../../platform/validation.js";
import { MOST_MEGAPIXELS, withPictures } from "./picture-work.js";

export interface Picture {
  type: string;
  width: number;
  height: number;
  resizable: boolean;
}

interface Format {
  type: string;
  signature: RegExp;
  write: (picture: Sharp) => Sharp;
}

// Told by their first bytes, so that no other decoder ever sees an upload.
const formats: Format[] = [
  { type: "image/jpeg", signature: /^\xff\xd8\xff/, write: (each) => each.jpeg({ quality: 92 }) },
  { type: "image/png", signature: /^\x89PNG/, write: (each) => each.png() },
  { type: "image/gif", signature: /^GIF8/, write: (each) => each.gif() },
  { type: "image/webp", signature: /^RIFF.{4}WEBP/s, write: (each) => each.webp({ quality: 92 }) },
  {
    type: "image/avif",
    signature: /^.{4}ftyp(avi[fs]|hei[cx]|mif1)/s,
    write: (each) => each.avif({ quality: 75, effort: 1 }),
  },
  {
    type: "image/tiff",
    signature: /^(II\*\0|MM\0\*)/,
    write: (each) => each.tiff({ compression: "deflate" }),
  },
];

/**
 * Describes a picture; nothing if the file is none. Unless `verbatim`, one that carries camera data is written
 * again, upright and without that data, which is where its location is. Any other keeps its bytes.
 */
export async function preparePicture(
  file: string,
  name: string,
  verbatim: boolean,
): Promise<Picture | undefined> {
  const head = await readHead(file);
  const format = formats.find(({ signature }) => signature.test(head));
  // A camera's raw file begins as a TIFF does, and writing it again would leave only its thumbnail.
  if (!format || (format.type === "image/tiff" && !/\.tiff?$/i.test(name))) return undefined;
  const unreadable = (): Refusal => refuse("invalid", "uploads.unreadablePicture", { name });
  return withPictures(async (open) => {
    const facts = await open(file, { limitInputPixels: false })
      .metadata()
      .catch(() => undefined);
    // The library has no decoder for HEIC.
    if (!facts || facts.compression === "hevc") {
      if (!verbatim && head.includes("Exif")) throw unreadable();
      return undefined;
    }
    const { width, height } = facts.autoOrient;
    if (width * height > MOST_MEGAPIXELS * 1e6) {
      throw refuse("tooLarge", "uploads.tooManyPixels", { name, limit: MOST_MEGAPIXELS });
    }
    const animated = (facts.pages ?? 1) > 1;
    // The library reads only the first frame of these, and would flatten them.
    const isUnseenAnimation = /^\x89PNG(?:(?!IDAT).)*acTL|^.{4}ftypavis/s.test(head);
    if (!verbatim && !isUnseenAnimation && carriesCameraData(facts)) {
      const bytes = await format
        .write(open(file, { animated, autoOrient: true }).keepIccProfile())
        .toBuffer()
        .catch(() => Promise.reject(unreadable()));
      await writeFile(file, bytes);
    }
    return { type: format.type, width, height, resizable: !animated && !isUnseenAnimation };
  });
}

// A TIFF holds such data in its own structure, where it is not reported.
const carriesCameraData = ({ format, exif, xmp, iptc, comments = [] }: Metadata): boolean =>
  format === "tiff" ||
  Boolean(exif ?? xmp ?? iptc) ||
  comments.some(({ keyword }) => /exif|xmp|raw profile/i.test(keyword));

async function readHead(file: string): Promise<string> {
  const handle = await openFile(file);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(4 * KB)).finally(() => handle.close());
  return buffer.toString("latin1", 0, bytesRead);
}
