import { MINUTE, SECOND } from "../platform/clock.js";
import { refuse } from "../platform/errors.js";
import { KB } from "../platform/validation.js";
import type { Owner } from "../platform/workers/turns.js";
import { WorkerPool, WorkOverrun } from "../platform/workers/worker-pool.js";
import { performFormatJob, type FormatJob, type FormatResult } from "./format-job.js";
import { isTextile } from "./read-markup.js";

const LONGEST_SHORT_TEXT = 32 * KB;
const LONGEST_EVERYDAY_TEXT = 128 * KB;
const MOST_TAGS_IN_PLACE = 1000;

// Two pools, so that an everyday entry never waits behind a huge one.
const everydayTexts = new WorkerPool<FormatJob, FormatResult>("formatting/format-worker", {
  threads: 2,
  deadline: 30 * SECOND,
  idleLifetime: 5 * MINUTE,
});
const hugeTexts = new WorkerPool<FormatJob, FormatResult>("formatting/format-worker", {
  threads: 2,
  deadline: 30 * SECOND,
  heapMb: 1024,
});

/** Runs a job on this thread only if it is sure to be quick, so that no entry holds up a reader. */
export async function runFormatJob(owner: Owner, job: FormatJob): Promise<FormatResult> {
  const length = lengthOf(job);
  const isShort = length <= LONGEST_SHORT_TEXT;
  if (isShort && isSurelyQuick(job)) return performFormatJob(job);
  const pool = length <= LONGEST_EVERYDAY_TEXT ? everydayTexts : hugeTexts;
  return pool.run(owner, job, isShort ? 10 * SECOND : undefined).catch((error: unknown) => {
    throw error instanceof WorkOverrun ? refuse("invalid", "formatting.tooSlow") : error;
  });
}

const lengthOf = (job: FormatJob): number =>
  job.wanted === "paragraphs"
    ? Math.max(job.typed.length, job.opened.length)
    : job.source.summary.length + job.source.text.length;

function isSurelyQuick(job: FormatJob): boolean {
  if (job.wanted === "paragraphs") return true;
  const { source } = job;
  if (source.format === "markdown" || isTextile(source)) return false;
  const typed = source.summary + source.text;
  if (typed.split("<").length > MOST_TAGS_IN_PLACE) return false;
  if (job.wanted === "dropped") return true;
  // Acronyms and bookmarks can multiply a text's length, and code may need colouring.
  return !job.acronyms && !job.bookmarks && !/<pre/i.test(typed);
}
