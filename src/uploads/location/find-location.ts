import { createReadStream } from "node:fs";
import { constants, inflateSync } from "node:zlib";
import { KB, MB } from "../../platform/validation.js";

/* eslint-disable no-control-regex -- the patterns are matched against bytes */

// A photo may lie inside any kind of file, so positions are told by their own bytes, wherever those are.
const POSITIONS = [
  // Exif's entries for the latitude, east or west, and the longitude, in either byte order.
  /\0\x02\0[\x05\n]\0\0\0\x03.{4}(\0\x03\0\x02.{4}[EW].{3})?\0\x04\0[\x05\n]\0\0\0\x03/s,
  /\x02\0[\x05\n]\0\x03\0\0\0.{4}(\x03\0\x02\0.{4}[EW].{3})?\x04\0[\x05\n]\0\x03\0\0\0/s,
  // XMP, and ImageMagick's text in a PNG.
  /:G(PS|ps)Latitude(=["']|>|\0)\s{0,20}[+-]?\d/,
  // ISO 6709, as phones write it into a video, and as converters carry it over to other formats.
  /[+-]\d\d\.\d{2,15}[+-]\d{3}\.\d{2,15}([+-][\d.]{1,15})?(CRS\w{1,20})?\//,
  // The boxes for a position in QuickTime and MP4.
  /\xa9xyz.{4}[+-]\d|\0\0.{2}loci\0{4}/s,
  // The points of a GPX track.
  /<(trk|w|rte)pt\s[^<>]{0,80}\blat=["'][+-]?\d/,
];

/** No Exif block in a JPEG is longer, so each piece of a file is read with this much of the one before. */
const OVERLAP = 128 * KB;
/** In one piece. A file that was made to hold countless ones must not keep the server busy. */
const MOST_UNPACKED = 16;

/** Whether a file of any kind says where it was made. It does not look into compressed documents. */
export async function holdsLocation(file: string): Promise<boolean> {
  let before = "";
  for await (const piece of createReadStream(file, { encoding: "latin1", highWaterMark: MB })) {
    const bytes = before + (piece as string);
    for (const each of withUnpacked(bytes)) if (POSITIONS.some((pattern) => pattern.test(each))) return true;
    before = bytes.slice(-OVERLAP);
  }
  return false;
}

const PACKED =
  /(?<base64>;base64,)|(?<deflated>zTXt[^\0]{1,79}\0\0|iTXt[^\0]{1,79}\0\x01\0\0\0)|tEXtRaw profile[^\0]{1,60}\0/g;

/** The bytes, and then the beginning of each picture that an SVG embeds and of each text that a PNG packs. */
function* withUnpacked(bytes: string): Generator<string> {
  yield bytes;
  let count = 0;
  for (const { 0: mark, index, groups } of bytes.matchAll(PACKED)) {
    if (++count > MOST_UNPACKED) return;
    const packed = bytes.slice(index + mark.length, index + OVERLAP);
    if (groups?.base64) yield Buffer.from(packed.replace(/&#\w+;/g, ""), "base64").toString("latin1");
    else yield withoutHex(groups?.deflated ? inflated(packed) : packed);
  }
}

function inflated(packed: string): string {
  try {
    const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MB };
    return inflateSync(Buffer.from(packed, "latin1"), options).toString("latin1");
  } catch {
    return "";
  }
}

/** A raw profile is a name, a length, and then its bytes in hex. */
function withoutHex(text: string): string {
  const head = /^\n[^\n]{0,80}\n {0,8}\d{1,10}\n/.exec(text)?.[0];
  return head ? Buffer.from(text.slice(head.length).replaceAll("\n", ""), "hex").toString("latin1") : text;
}
