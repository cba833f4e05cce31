import { readFile, writeFile } from "node:fs/promises";
import { setImmediate as letOthersRun } from "node:timers/promises";

/** A stretch of a file, and whether the picture needs it. */
export interface Part {
  start: number;
  end: number;
  isKept: boolean;
}

/** Gives a picture's parts in order, up to its end. It may change bytes in place. */
export type PartsOf = (bytes: Buffer) => Iterable<Part>;

const PARTS_A_TURN = 10_000;

/**
 * Takes out of a picture whatever could hold a location, and all that follows its end. The library that reads
 * pictures reports only some of that. No pixel or frame is touched.
 */
export async function trimPicture(
  file: string,
  partsOf: PartsOf,
  finish = (trimmed: Buffer): Buffer => trimmed,
): Promise<void> {
  const bytes = await readFile(file);
  let length = 0;
  let count = 0;
  for (const { start, end, isKept } of partsOf(bytes)) {
    if (isKept) length += bytes.copy(bytes, length, start, end);
    if (++count % PARTS_A_TURN === 0) await letOthersRun();
  }
  await writeFile(file, finish(bytes.subarray(0, length)));
}
