import type { Sharp, SharpOptions } from "sharp";

export const MOST_MEGAPIXELS = 120;

// Each holds a thread that reading files needs too, and may hold a whole photo in memory.
const AT_ONCE = 2;
const LONGEST_SECONDS = 90;

export type OpenPicture = (file: string, options?: SharpOptions) => Sharp;

const waiting: (() => void)[] = [];
let busy = 0;

/** Runs work on pictures, a few at a time. The library is loaded when it is first needed. */
export async function withPictures<T>(work: (open: OpenPicture) => Promise<T>): Promise<T> {
  const { default: library } = await import("sharp");
  library.cache(false);
  while (busy >= AT_ONCE) await new Promise<void>((resolve) => waiting.push(resolve));
  busy++;
  try {
    return await work((file, options) =>
      library(file, { failOn: "none", limitInputPixels: MOST_MEGAPIXELS * 1e6, ...options }).timeout({
        seconds: LONGEST_SECONDS,
      }),
    );
  } finally {
    busy--;
    waiting.shift()?.();
  }
}
