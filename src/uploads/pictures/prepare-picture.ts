import { open as openFile, writeFile } from "node:fs/promises";
import type { Metadata, Sharp } from "sharp";
import { refuse, type Refusal } from "../../platform/errors.js";
import { KB } from "../../platform/validation.js";
import { typeOfName } from "../file-types.js";
import { avifParts } from "../location/avif-parts.js";
import { holdsLocation } from "../location/find-location.js";
import { gifParts, jpegParts, pngParts, webpParts } from "../location/picture-parts.js";
import { trimPicture, type PartsOf } from "../location/trim-picture.js";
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
  partsOf?: PartsOf;
}

const MOST_CHUNKS_BEFORE_PIXELS = 1000;

// Told by their first bytes, so that no other decoder ever sees an upload.
const formats: Format[] = [
  {
    type: "image/jpeg",
    signature: /^\xff\xd8\xff/,
    write: (each) => each.jpeg({ quality: 92 }),
    partsOf: jpegParts,
  },
  { type: "image/png", signature: /^\x89PNG/, write: (each) => each.png(), partsOf: pngParts },
  { type: "image/gif", signature: /^GIF8/, write: (each) => each.gif(), partsOf: gifParts },
  {
    type: "image/webp",
    signature: /^RIFF.{4}WEBP/s,
    write: (each) => each.webp({ quality: 92 }),
    partsOf: webpParts,
  },
  {
    type: "image/avif",
    signature: /^.{4}ftyp(avi[fs]|hei[cx]|mif1)/s,
    write: (each) => each.avif({ quality: 75, effort: 1 }),
    partsOf: avifParts,
  },
  {
    type: "image/tiff",
    signature: /^(II[*+]\0|MM\0[*+])/,
    write: (each) => each.tiff({ compression: "deflate" }),
  },
];

/**
 * Describes a picture; nothing if the file is none. Unless `verbatim`, one that carries camera data is written
 * again, upright and without that data, which is where its location is. Any other, and an animation that cannot be
 * written again, is only trimmed.
 */
export async function preparePicture(
  weblog: { id: number },
  file: string,
  name: string,
  verbatim: boolean,
): Promise<Picture | undefined> {
  const head = await readHead(file);
  const format = formats.find(({ signature }) => signature.test(head));
  // A camera's raw file begins as a TIFF does, and writing it again would leave only its thumbnail.
  const isNamedAsPicture = /\.tiff?$/i.test(name) || typeOfName(name).startsWith("image/");
  if (!format || (format.type === "image/tiff" && !isNamedAsPicture)) return undefined;
  const unreadable = (): Refusal => refuse("invalid", "uploads.unreadablePicture", { name });
  const trim = (partsOf: PartsOf): Promise<void> =>
    trimPicture(file, partsOf).catch((error: unknown) => {
      throw error instanceof RangeError ? unreadable() : error;
    });
  return withPictures(weblog, async (open) => {
    // The library cannot read an animated AVIF.
    if (/^.{4}ftypavis/s.test(head)) {
      if (!verbatim) await trim(avifParts);
      return undefined;
    }
    const facts = await open(file, { limitInputPixels: false })
      .metadata()
      .catch(() => undefined);
    // The library has no decoder for HEIC.
    if (!facts || facts.compression === "hevc") {
      if (!verbatim && (head.includes("Exif") || (await holdsLocation(file)))) throw unreadable();
      return undefined;
    }
    if (facts.width * facts.height > MOST_MEGAPIXELS * 1e6) {
      throw refuse("tooLarge", "uploads.tooManyPixels", { name, limit: MOST_MEGAPIXELS });
    }
    const animated = (facts.pages ?? 1) > 1;
    // The library reads only the first frame of an animated PNG, and would flatten it.
    const isUnseenAnimation = facts.format === "png" && (await isAnimatedPng(file));
    const describe = ({ width, height }: Metadata["autoOrient"]): Picture => ({
      type: format.type,
      width,
      height,
      resizable: !animated && !isUnseenAnimation,
    });
    if (verbatim) return describe(facts.autoOrient);

    if (format.partsOf && (isUnseenAnimation || !carriesCameraData(facts))) {
      await trim(format.partsOf);
      if (isUnseenAnimation || !(await holdsLocation(file))) return describe(facts);
    }
    const bytes = await format
      .write(open(file, { animated, autoOrient: true }).keepIccProfile())
      .toBuffer()
      .catch(() => Promise.reject(unreadable()));
    await writeFile(file, bytes);
    return describe(facts.autoOrient);
  });
}

/** Camera data of any length may come before the chunk that says so. */
async function isAnimatedPng(file: string): Promise<boolean> {
  const handle = await openFile(file);
  try {
    for (let start = 8, count = 0; count < MOST_CHUNKS_BEFORE_PIXELS; count++) {
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(8), 0, 8, start);
      const type = buffer.toString("latin1", 4);
      if (type === "acTL") return true;
      if (type === "IDAT" || bytesRead < 8) break;
      start += 12 + buffer.readUInt32BE();
    }
    return false;
  } finally {
    await handle.close();
  }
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
