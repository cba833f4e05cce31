import { SECOND } from "../../platform/clock.js";
import type { Owner } from "../../platform/workers/turns.js";
import { WorkerPool, WorkOverrun } from "../../platform/workers/worker-pool.js";
import { TemplateError } from "../../templating/template-error.js";
import type { Parsed } from "./parse-worker.js";

const parsers = new WorkerPool<string, Parsed>("themes/custom/parse-worker", {
  threads: 2,
  deadline: 3 * SECOND,
  heapMb: 256,
});

/** A blogger's template as the JSON of its tree. It is parsed on another thread, as that may take very long. */
export async function parseAside(owner: Owner, name: string, source: string): Promise<string> {
  const parsed = await parsers.run(owner, source).catch((error: unknown) => {
    if (!(error instanceof WorkOverrun)) throw error;
    const text = "The template takes too long to read. Look for a very long run of spaces or blank lines.";
    throw new TemplateError(text, undefined, name);
  });
  if ("tree" in parsed) return parsed.tree;
  throw new TemplateError(parsed.problem, parsed.line, name);
}
