import { SECOND } from "../platform/clock.js";
import { refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { KB } from "../platform/validation.js";
import { WorkerPool, WorkOverrun } from "../platform/workers/worker-pool.js";
import type { Weblog } from "../weblogs/weblog.js";
import { toHtml, type Formatted, type Source } from "./to-html.js";

const LONGEST_IN_PLACE = 32 * KB;

const workers = new WorkerPool<Source, Formatted>("formatting/format-worker", {
  threads: 2,
  deadline: 30 * SECOND,
});

/** The safe HTML of an entry. A long one is formatted on another thread, so that it holds up no reader. */
export async function formatEntry(_parts: Parts, _weblog: Weblog, source: Source): Promise<Formatted> {
  if (source.summary.length + source.text.length <= LONGEST_IN_PLACE) return toHtml(source);
  return workers.run(source).catch((error: unknown) => {
    throw error instanceof WorkOverrun ? refuse("invalid", "formatting.tooSlow") : error;
  });
}
