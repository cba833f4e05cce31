import { readFile, writeFile } from "node:fs/promises";
import sharp from "sharp";
import { refuse } from "../../platform/errors.js";
import { serveWork } from "../../platform/workers/serve-work.js";
import { withProfile } from "./add-parts.js";
import { cannotConvert, type Converted, type HeicJob } from "./heic.js";

/** Room for a phone's 48. Decoding takes about 15 MB for each. */
const MOST_MEGAPIXELS = 64;

// The decoder prints its errors, which would break up the server's log.
console.log = console.error = (): void => undefined;

/** Some files name Display P3 by its number, and hold no profile. */
async function namedProfile(bytes: Buffer): Promise<Buffer | undefined> {
  if (!bytes.includes("colrnclx\0\x0c", 0, "latin1")) return undefined;
  const sample = sharp({ create: { width: 1, height: 1, channels: 3, background: "white" } });
  return (await sharp(await sample.withIccProfile("p3").png().toBuffer()).metadata()).icc;
}

serveWork(async ({ file, name }: HeicJob): Promise<Converted> => {
  const { default: decoder } = await import("heic-decode");
  const buffer = await readFile(file);
  // The library reads a HEIC's description, though not its pixels.
  const facts = await sharp(buffer, { limitInputPixels: false })
    .metadata()
    .catch(() => undefined);
  const image = (await decoder.all({ buffer }))[facts?.pagePrimary ?? 0];
  if (!image) throw cannotConvert(name);
  const { width, height } = image;
  if (width * height > MOST_MEGAPIXELS * 1e6)
    throw refuse("tooLarge", "uploads.tooManyPixels", { name, limit: MOST_MEGAPIXELS });

  const picture = sharp((await image.decode()).data, { raw: { width, height, channels: 4 } });
  if (facts?.hasAlpha) {
    await writeFile(file, await picture.png().toBuffer());
    return { extension: "png", width, height };
  }
  const jpeg = await picture.removeAlpha().jpeg({ quality: 88 }).toBuffer();
  const profile = facts?.icc ?? (await namedProfile(buffer));
  await writeFile(file, profile ? withProfile(jpeg, profile) : jpeg);
  return { extension: "jpg", width, height };
});
