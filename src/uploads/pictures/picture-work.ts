import type { Sharp, SharpOptions } from "sharp";
import { Slots } from "../../platform/slots.js";

export const MOST_MEGAPIXELS = 120;

// Each holds a thread that reading files needs too, and may hold a whole photo in memory.
const turns = new Slots(2);
const LONGEST_SECONDS = 90;

export type OpenPicture = (file: string, options?: SharpOptions) => Sharp;

/** Runs work on pictures, a few at a time. The library is loaded when it is first needed. */
export async function withPictures<T>(work: (open: OpenPicture) => Promise<T>): Promise<T> {
  const { default: library } = await import("sharp");
  library.cache(false);
  const open: OpenPicture = (file, options) =>
    library(file, { failOn: "none", limitInputPixels: MOST_MEGAPIXELS * 1e6, ...options }).timeout({
      seconds: LONGEST_SECONDS,
    });
  return turns.within(() => work(open));
}
