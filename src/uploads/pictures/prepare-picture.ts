import { open as openFile, readFile, writeFile } from "node:fs/promises";
import type { Metadata, Sharp } from "sharp";
import { refuse, type Refusal } from "../../platform/errors.js";
import { KB } from "../../platform/validation.js";
import { withExtension } from "../file-names.js";
import { typeOfName } from "../file-types.js";
import { avifParts } from "../location/avif-parts.js";
import { holdsLocation } from "../location/find-location.js";
import { gifParts, jpegParts, pngParts, webpParts } from "../location/picture-parts.js";
import { trimPicture, type PartsOf } from "../location/trim-picture.js";
import { orientJpeg, orientPng, orientWebp, type Orient } from "./add-parts.js";
import { convertHeic, isHeic } from "./heic.js";
import { MOST_MEGAPIXELS, withPictures, type OpenPicture } from "./picture-work.js";
import { statedSize } from "./stated-size.js";

export interface Picture {
  /** Another than it came with, if it was converted. */
  name: string;
  type: string;
  width: number;
  height: number;
  resizable: boolean;
}

interface Format {
  type: string;
  signature: RegExp;
  /** Only a lossy format heeds `quality`. */
  write: (picture: Sharp, facts: Metadata, quality: number) => Sharp;
  partsOf?: PartsOf;
  orient?: Orient;
}

const MOST_CHUNKS_BEFORE_PIXELS = 1000;
/** A picture that is written again gets the best of these at which it hardly grows. */
const QUALITIES = [92, 80, 60, 40];
const LOSSLESS = 100;

// Told by their first bytes, so that no other decoder ever sees an upload.
const formats: Format[] = [
  {
    type: "image/jpeg",
    signature: /^\xff\xd8\xff/,
    write: (each, { chromaSubsampling }, quality) =>
      each.jpeg({ quality, chromaSubsampling: chromaSubsampling?.startsWith("4:2:0") ? "4:2:0" : "4:4:4" }),
    partsOf: jpegParts,
    orient: orientJpeg,
  },
  {
    type: "image/png",
    signature: /^\x89PNG/,
    write: (each, { isPalette }) => each.png({ palette: isPalette }),
    partsOf: pngParts,
    orient: orientPng,
  },
  { type: "image/gif", signature: /^GIF8/, write: (each) => each.gif(), partsOf: gifParts },
  {
    type: "image/webp",
    signature: /^RIFF.{4}WEBP/s,
    write: (each, _facts, quality) => each.webp({ quality, lossless: quality === LOSSLESS }),
    partsOf: webpParts,
    orient: orientWebp,
  },
  {
    type: "image/avif",
    signature: /^.{4}ftyp(avi[fs]|mif1)/s,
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
 * Describes a picture; nothing if the file is none. Unless `verbatim`, it loses its camera data, which is where its
 * location is, but for which way is up. Its pixels are written again only where that cannot be avoided.
 */
export async function preparePicture(
  weblog: { id: number },
  file: string,
  name: string,
  verbatim: boolean,
): Promise<Picture | undefined> {
  const head = await readHead(file);
  if (isHeic(head)) {
    if (verbatim) return undefined;
    const { extension, ...size } = await convertHeic(weblog, { file, name });
    const converted = withExtension(name, extension);
    return { name: converted, type: typeOfName(converted), ...size, resizable: true };
  }
  const asStated = (type: string): Picture | undefined => {
    const size = statedSize(head, type);
    return size && { name, type, ...size, resizable: false };
  };
  const format = formats.find(({ signature }) => signature.test(head));
  if (!format) return asStated(typeOfName(name));
  // A camera's raw file begins as a TIFF does, and writing it again would leave only its thumbnail.
  if (format.type === "image/tiff" && !typeOfName(name).startsWith("image/")) return undefined;
  const unreadable = (): Refusal => refuse("invalid", "uploads.unreadablePicture", { name });
  const trim = (partsOf: PartsOf, finish?: (bytes: Buffer) => Buffer): Promise<void> =>
    trimPicture(file, partsOf, finish).catch((error: unknown) => {
      throw error instanceof RangeError ? unreadable() : error;
    });
  return withPictures(weblog, async (open) => {
    // The library cannot read an animated AVIF.
    if (/^.{4}ftypavis/s.test(head)) {
      if (!verbatim) await trim(avifParts);
      return asStated(format.type);
    }
    const facts = await open(file, { limitInputPixels: false })
      .metadata()
      .catch(() => undefined);
    if (!facts) {
      if (!verbatim && (head.includes("Exif") || (await holdsLocation(file)))) throw unreadable();
      return undefined;
    }
    if (facts.width * facts.height > MOST_MEGAPIXELS * 1e6) {
      throw refuse("tooLarge", "uploads.tooManyPixels", { name, limit: MOST_MEGAPIXELS });
    }
    const { orientation = 1, pages = 1 } = facts;
    // The library reads only the first frame of an animated PNG, and would flatten it.
    const isUnseenAnimation = facts.format === "png" && (await isAnimatedPng(file));
    // Most browsers do not turn a WebP, so a still one is turned here, and an animation keeps the size that they show.
    const isTurnedWebp = facts.format === "webp" && orientation > 1;
    const { width, height } = isTurnedWebp && pages > 1 ? facts : facts.autoOrient;
    const picture = { name, type: format.type, width, height, resizable: pages === 1 && !isUnseenAnimation };
    if (verbatim) return picture;

    const { partsOf, orient } = format;
    if (partsOf && !(isTurnedWebp && pages === 1)) {
      await trim(partsOf, (bytes) => (orient && orientation > 1 ? orient(bytes, orientation) : bytes));
      if (isUnseenAnimation || !(await holdsLocation(file))) return picture;
    }
    await writeFile(
      file,
      await writtenAgain(open, file, format, facts).catch(() => Promise.reject(unreadable())),
    );
    return picture;
  });
}

/** Upright, and with the depth, the channels and the profile that it has. */
async function writtenAgain(
  open: OpenPicture,
  file: string,
  format: Format,
  facts: Metadata,
): Promise<Buffer> {
  const original = await readFile(file);
  const animated = (facts.pages ?? 1) > 1;
  const write = (quality: number): Promise<Buffer> => {
    const picture = open(file, { animated, autoOrient: !animated, ignoreIcc: true });
    const asItIs = picture.pipelineColourspace(facts.space).toColourspace(facts.space).keepIccProfile();
    return format.write(asItIs, facts, quality).toBuffer();
  };
  const isLossy = facts.format === "jpeg" || (facts.format === "webp" && original.includes("VP8 "));
  let bytes: Buffer = original;
  for (const quality of isLossy ? QUALITIES : [LOSSLESS]) {
    bytes = await write(quality);
    if (bytes.length <= original.length * 1.1) break;
  }
  return bytes;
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

async function readHead(file: string): Promise<string> {
  const handle = await openFile(file);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(4 * KB)).finally(() => handle.close());
  return buffer.toString("latin1", 0, bytesRead);
}
