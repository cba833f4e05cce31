import { crc32, deflateSync } from "node:zlib";
import sharp from "sharp";
import { picture } from "./files.js";

// Small files that say where they were taken, in each way that cameras and converters write it.

const latin1 = (text) => Buffer.from(text, "latin1");
const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? latin1(part) : part)));

function number(value, size = 4, order = "BE") {
  const bytes = Buffer.alloc(size);
  bytes[`writeUInt${order}`](value, 0, size);
  return bytes;
}

const GPS = { GPSLatitude: "51/1 30/1 1234/100", GPSLongitudeRef: "W", GPSLongitude: "0/1 7/1 2856/100" };
const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" exif:GPSLatitude="51,30.2057N"/></rdf:RDF></x:xmpmeta>`;

const plain = (format) => picture(40, 30).toFormat(format);
export const photo = (format) => plain(format).withExif({ IFD3: GPS }).toBuffer();

export function box(type, ...parts) {
  const content = join(...parts);
  return join(number(content.length + 8), type, content);
}

export const video = (...tags) => join(box("ftyp", "isom\0\0\0\0"), box("moov", box("udta", ...tags)));
export const phoneVideo = video(box("\xa9xyz", "\0\x12\x15\xc7+51.5034-000.1246/"));

function chunk(type, ...parts) {
  const content = join(type, ...parts);
  return join(number(content.length - 4), content, number(crc32(content)));
}

const inserted = (bytes, at, ...parts) => join(bytes.subarray(0, at), ...parts, bytes.subarray(at));

async function animation(format) {
  const frames = await Promise.all(["red", "blue"].map((colour) => picture(40, 30, colour).png().toBuffer()));
  return sharp(frames, { join: { animated: true } })
    .toFormat(format)
    .toBuffer();
}

/** Pictures by name, each with the `bare` one that it is without its location. */
export async function picturesWithHiddenLocations() {
  const jpegPhoto = await photo("jpeg");
  const { exif } = await sharp(jpegPhoto).metadata();
  const tiff = exif.subarray("Exif\0\0".length);
  const profile = `\nexif\n${exif.length}\n${exif.toString("hex").replace(/.{72}/g, "$&\n")}\n`;
  const frame = chunk("fcTL", ...[0, 40, 30, 0, 0].map((each) => number(each)), "\0\x01\0\x0a\0\0");
  const png = inserted(await plain("png").toBuffer(), -12, chunk("tEXt", "Title\0Dawn"));
  const apng = inserted(png, 33, chunk("acTL", number(1), number(0)), frame);
  const jpeg = await plain("jpeg").jpeg({ progressive: true }).toBuffer();
  const gif = await animation("gif");
  const webp = await animation("webp");
  const avif = await plain("avif").toBuffer();

  const afterPixels = (bare, ...chunks) => ({ bare, bytes: inserted(bare, -12, ...chunks) });
  const afterEnd = (bare, more) => ({ bare, bytes: join(bare, more) });
  const xmpTrailer = Buffer.from([1, ...Array.from({ length: 256 }, (_, index) => 255 - index), 0]);
  const unannounced = join(webp, "EXIF", number(tiff.length, 4, "LE"), tiff, "\0".repeat(tiff.length % 2));
  unannounced.writeUInt32LE(unannounced.length - 8, 4);
  const segment = join("\xff\xe1", number(exif.length + 2, 2), exif);
  return {
    "exif.png": afterPixels(png, chunk("eXIf", tiff)),
    "text.png": afterPixels(png, chunk("tEXt", "exif:GPSLatitude\x0051/1, 30/1, 1234/100")),
    "profile.png": afterPixels(png, chunk("zTXt", "Raw profile type APP1\0\0", deflateSync(profile))),
    "xmp.png": afterPixels(png, chunk("iTXt", "XML:com.adobe.xmp\0\x01\0\0\0", deflateSync(XMP))),
    "appended.png": afterEnd(png, jpegPhoto),
    "moving.png": { bare: apng, bytes: inserted(apng, 33, chunk("eXIf", tiff, Buffer.alloc(5000))) },
    "motion.jpg": afterEnd(jpeg, phoneVideo),
    "between scans.jpg": { bare: jpeg, bytes: inserted(jpeg, jpeg.lastIndexOf(latin1("\xff\xda")), segment) },
    "xmp.gif": { bare: gif, bytes: inserted(gif, -1, "\x21\xff\x0bXMP DataXMP", XMP, xmpTrailer) },
    "appended.gif": afterEnd(gif, jpegPhoto),
    "unannounced.webp": { bare: webp, bytes: unannounced },
    "appended.webp": afterEnd(webp, jpegPhoto),
    "appended.avif": afterEnd(avif, jpegPhoto),
  };
}

/** A still picture under the brand of an animation, with a location in each place where an animation may have one. */
export async function movingAvif() {
  const still = await plain("avif").withExif({ IFD3: GPS }).withXmp(XMP).toBuffer();
  still.write("avis", 8);
  return join(still, box("uuid", "0123456789abcdef", XMP), box("free", phoneVideo));
}

/** Made with heif-enc: 128 × 64, red on the left and blue on the right, in Display P3 and with a position. */
export const heicPhoto = Buffer.from(
  `AAAAHGZ0eXBoZWljAAAAAG1pZjFoZWljbWlhZgAAA21tZXRhAAAAAAAAACFoZGxyAAAAAAAAAABwaWN0AAAAAAAAAAAAAAAAAAAAAA5w
  aXRtAAAAAAABAAAANGlsb2MAAAAAREAAAgABAAAAAAORAAEAAAAAAAAAVQACAAAAAAPmAAEAAAAAAAABKgAAADhpaW5mAAAAAAACAAAA
  FWluZmUCAAAAAAEAAGh2YzEAAAAAFWluZmUCAAABAAIAAEV4aWYAAAACrGlwcnAAAAKNaXBjbwAAAHVodmNDAQNwAAAAAAAAAAAAHvAA
  /P34+AAADwMgAAEAGEABDAH//wNwAAADAJAAAAMAAAMAHroCQCEAAQAoQgEBA3AAAAMAkAAAAwAAAwAeoBAgQWW6kkprmwIAAAMAAgAA
  AwACECIAAQAHRAHBcrAiQAAAABRpc3BlAAAAAAAAAIAAAABAAAAB7GNvbHJwcm9mAAAB4GxjbXMEIAAAbW50clJHQiBYWVogB+IAAwAU
  AAkADgAdYWNzcE1TRlQAAAAAc2F3c2N0cmwAAAAAAAAAAAAAAAAAAPbWAAEAAAAA0y1oYW5kguKocouKP/clPrmS7iTWrgAAAAAAAAAA
  AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAKZGVzYwAAAPwAAAAkY3BydAAAASAAAAAid3RwdAAAAUQAAAAUY2hhZAAAAVgAAAAsclhZWgAA
  AYQAAAAUZ1hZWgAAAZgAAAAUYlhZWgAAAawAAAAUclRSQwAAAcAAAAAgZ1RSQwAAAcAAAAAgYlRSQwAAAcAAAAAgbWx1YwAAAAAAAAAB
  AAAADGVuVVMAAAAIAAAAHABzAFAAMwBDbWx1YwAAAAAAAAABAAAADGVuVVMAAAAGAAAAHABDAEMAMAAAWFlaIAAAAAAAAPbWAAEAAAAA
  0y1zZjMyAAAAAAABDEIAAAXe///zJQAAB5MAAP2Q///7of///k4AAAOaAADAFFhZWiAAAAAAAACD3wAAPb8AAAAAWFlaIAAAAAAAAEq/
  AACxNwAACrVYWVogAAAAAAAAKDgAABEKAADIeHBhcmEAAAAAAAMAAAACZmkAAPKnAAANWQAAE9AAAApbAAAAEHBpeGkAAAAAAwgICAAA
  ABdpcG1hAAAAAAAAAAEAAQSBAoOEAAAAGmlyZWYAAAAAAAAADmNkc2MAAgABAAEAAAGHbWRhdAAAAFEoAa8J4CE5dV///AU///v6DyH6
  NBx0HMPMkqT//2OeekVW4XV+MOZtJBk3K/DHhgfUYlePy1qnm1774lq/iPzhYNk1qhkJd6ESckJn/5iATnAAAAAASUkqAAgAAAAHABIB
  AwABAAAABgAAABoBBQABAAAAYgAAABsBBQABAAAAagAAACgBAwABAAAAAgAAABMCAwABAAAAAQAAAGmHBAABAAAAcgAAACWIBAABAAAA
  wAAAAAAAAAA4YwAA6AMAADhjAADoAwAABgAAkAcABAAAADAyMTABkQcABAAAAAECAwAAoAcABAAAADAxMDABoAMAAQAAAP//AAACoAQA
  AQAAAIAAAAADoAQAAQAAAEAAAAAAAAAABAABAAIAAgAAAE4AAAACAAUAAwAAAA4BAAADAAIAAgAAAFcAAAAEAAUAAwAAAPYAAAAAAAAA
  AAAAAAEAAAAHAAAAAQAAACgLAABkAAAAMwAAAAEAAAAeAAAAAQAAANIEAABkAAAA`,
  "base64",
);
