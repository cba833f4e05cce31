import type { Sharp, SharpOptions } from "sharp";
import { Turns, type Owner } from "../../platform/workers/turns.js";

export const MOST_MEGAPIXELS = 120;

// Each holds one of the four threads that files, gzip and passwords need too, and may hold a whole photo in memory.
const turns = new Turns({ atOnce: 2, each: 1 });
const LONGEST_SECONDS = 90;

export type OpenPicture = (file: string, options?: SharpOptions) => Sharp;

/** Runs work on pictures, in turns. The library is loaded when it is first needed. */
export async function withPictures<T>(owner: Owner, work: (open: OpenPicture) => Promise<T>): Promise<T> {
  const { default: library } = await import("sharp");
  library.cache(false);
  const open: OpenPicture = (file, options) =>
    library(file, { failOn: "none", limitInputPixels: MOST_MEGAPIXELS * 1e6, ...options }).timeout({
      seconds: LONGEST_SECONDS,
    });
  return turns.within(owner, () => work(open));
}
