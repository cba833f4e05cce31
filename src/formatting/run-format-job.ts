import { MINUTE, SECOND } from "../platform/clock.js";
import { refuse } from "../platform/errors.js";
import { KB } from "../platform/validation.js";
import { WorkerPool, WorkOverrun } from "../platform/workers/worker-pool.js";
import { performFormatJob, type FormatJob, type FormatResult } from "./format-job.js";
import { isTextile } from "./read-markup.js";

const LONGEST_SHORT_TEXT = 32 * KB;
const MOST_TAGS_IN_PLACE = 1000;

// Two pools, so that an everyday entry never waits behind a huge one.
const shortTexts = new WorkerPool<FormatJob, FormatResult>("formatting/format-worker", {
  threads: 2,
  deadline: 10 * SECOND,
  idleLifetime: 5 * MINUTE,
});
const longTexts = new WorkerPool<FormatJob, FormatResult>("formatting/format-worker", {
  threads: 2,
  deadline: 30 * SECOND,
  heapMb: 1024,
});

/** Runs a job on this thread only if it is sure to be quick, so that no entry holds up a reader. */
export async function runFormatJob(job: FormatJob): Promise<FormatResult> {
  const isShort = job.source.summary.length + job.source.text.length <= LONGEST_SHORT_TEXT;
  if (isShort && isSurelyQuick(job)) return performFormatJob(job);
  return (isShort ? shortTexts : longTexts).run(job).catch((error: unknown) => {
    throw error instanceof WorkOverrun ? refuse("invalid", "formatting.tooSlow") : error;
  });
}

function isSurelyQuick(job: FormatJob): boolean {
  const { source } = job;
  if (source.format === "markdown" || isTextile(source)) return false;
  const typed = source.summary + source.text;
  if (typed.split("<").length > MOST_TAGS_IN_PLACE) return false;
  if (job.wanted === "dropped") return true;
  const { acronyms, bookmarks } = job.context;
  // Acronyms and bookmarks can multiply a text's length, and code may need colouring.
  return !acronyms && bookmarks.length === 0 && !/<pre/i.test(typed);
}
