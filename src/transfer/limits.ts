import { refuse, type Refusal } from "../platform/errors.js";
import { describeSize, MB } from "../platform/validation.js";

export const LARGEST_IMPORT = 2048 * MB;
export const LARGEST_UNPACKED = 4096 * MB;
export const MOST_FILES = 200_000;
/** One entry with its comments, in a file that is read as a stream. */
export const LARGEST_RECORD = 64 * MB;
/** What has to be in memory at once: a Ghost export, or the comments of a Blogger export. */
export const LARGEST_HELD = 256 * MB;
export const LARGEST_FEED = 100 * MB;

export const importTooLarge = (): Refusal =>
  refuse("tooLarge", "import.tooLarge", { limit: describeSize(LARGEST_IMPORT) });

export const recordTooLarge = (line: number): Refusal =>
  refuse("tooLarge", "import.recordTooLarge", { line, limit: describeSize(LARGEST_RECORD) });
