import { crc32 } from "node:zlib";

// Writes into a picture's bytes what says how to show it. The library could do that only by compressing it again.

function number(value: number, size: number, order: "BE" | "LE" = "BE"): Buffer {
  const bytes = Buffer.alloc(size);
  bytes[`writeUInt${order}`](value, 0, size);
  return bytes;
}

const join = (...parts: (Buffer | string)[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : part)));

const inserted = (bytes: Buffer, at: number, part: Buffer): Buffer =>
  join(bytes.subarray(0, at), part, bytes.subarray(at));

function withSegment(jpeg: Buffer, marker: string, content: Buffer): Buffer {
  // A JFIF segment must stay the first.
  const at = jpeg[3] === 0xe0 ? 4 + jpeg.readUInt16BE(4) : 2;
  return inserted(jpeg, at, join(marker, number(content.length + 2, 2), content));
}

/** Exif data with one field. */
const exifOf = (orientation: number): Buffer =>
  join("MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01", number(orientation, 2), "\0\0\0\0\0\0");

/** Says which way is up in a picture that has no Exif data. */
export type Orient = (bytes: Buffer, orientation: number) => Buffer;

export const orientJpeg: Orient = (bytes, orientation) =>
  withSegment(bytes, "\xff\xe1", join("Exif\0\0", exifOf(orientation)));

const END_OF_PNG_HEADER = 33;

export const orientPng: Orient = (bytes, orientation) => {
  const chunk = join("eXIf", exifOf(orientation));
  return inserted(
    bytes,
    END_OF_PNG_HEADER,
    join(number(chunk.length - 4, 4), chunk, number(crc32(chunk), 4)),
  );
};

const WEBP_FLAGS = 20;
const HAS_EXIF = 0b1000;

/** For an animation, which always has the header with flags. */
export const orientWebp: Orient = (bytes, orientation) => {
  const exif = exifOf(orientation);
  const whole = join(bytes, "EXIF", number(exif.length, 4, "LE"), exif);
  whole.writeUInt32LE(whole.length - 8, 4);
  whole.writeUInt8(whole.readUInt8(WEBP_FLAGS) | HAS_EXIF, WEBP_FLAGS);
  return whole;
};

const PROFILE_A_SEGMENT = 65_000;

/** Names the colour profile that a JPEG's pixels are in already. */
export function withProfile(jpeg: Buffer, profile: Buffer): Buffer {
  const count = Math.ceil(profile.length / PROFILE_A_SEGMENT);
  let bytes = jpeg;
  for (let place = count; place > 0; place--) {
    const piece = profile.subarray((place - 1) * PROFILE_A_SEGMENT, place * PROFILE_A_SEGMENT);
    bytes = withSegment(bytes, "\xff\xe2", join("ICC_PROFILE\0", number(place, 1), number(count, 1), piece));
  }
  return bytes;
}
