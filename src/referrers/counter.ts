import { SECOND } from "../platform/clock.js";
import type { Parts } from "../platform/parts.js";
import { Tally } from "./tally.js";
import { writeHits } from "./write-hits.js";

const BATCH_INTERVAL = 5 * SECOND;

/** One server's hits, on their way to the tables. */
class Counter {
  readonly tally = new Tally();
  private writing = Promise.resolve();

  constructor(private readonly parts: Parts) {}

  /** Writes all that was counted so far. A batch that cannot be written is logged and dropped. */
  flush(): Promise<void> {
    const write = async (): Promise<void> => {
      const counts = this.tally.take();
      if (counts.size > 0) await writeHits(this.parts, counts);
    };
    return (this.writing = this.writing
      .then(write)
      .catch((err: unknown) => this.parts.log.warn({ err }, "Some hits could not be saved")));
  }
}

// By the server's cache, which unlike the parts is the same object inside a transaction.
const counters = new WeakMap<Parts["cache"], Counter>();

/** Nothing in a process that serves no pages. */
export const counterOf = (parts: Parts): Counter | undefined => counters.get(parts.cache);

export function startCounting(parts: Parts): () => Promise<void> {
  const counter = new Counter(parts);
  counters.set(parts.cache, counter);
  const timer = setInterval(() => void counter.flush(), BATCH_INTERVAL).unref();
  return () => {
    clearInterval(timer);
    return counter.flush();
  };
}
