import type { ServerResponse } from "node:http";

/** Fewer than the database's connections for quick work, so that a writer finds one free. */
const AT_ONCE = 3;
/** A request that takes longer is waiting for something slow, and no longer counts. */
const QUICK_MS = 20;
/** After any of these, a response waits only for the network. */
const MADE = ["prefinish", "pipe", "close"];

/**
 * Holds strangers' requests that the cache cannot answer. It begins one in each turn of the event loop, and only a
 * few at once. The process then hears the database and answers from its cache between two pages, and a save of ten
 * statements does not wait ten times for a whole crowd of readers.
 */
export class RenderQueue {
  private readonly waiting: { response: ServerResponse; answer: () => void }[] = [];
  private readonly underWay = new Set<ServerResponse>();
  private isDue = false;

  add(response: ServerResponse, answer: () => void): void {
    this.waiting.push({ response, answer });
    this.schedule();
  }

  private schedule(): void {
    if (this.isDue || this.waiting.length === 0 || this.underWay.size >= AT_ONCE) return;
    this.isDue = true;
    setImmediate(this.next);
  }

  private readonly next = (): void => {
    this.isDue = false;
    const job = this.waiting.shift();
    if (!job || job.response.req.socket.destroyed) return this.schedule();
    const done = (): void => {
      clearTimeout(timer);
      if (this.underWay.delete(job.response)) this.schedule();
    };
    const timer = setTimeout(done, QUICK_MS);
    for (const event of MADE) job.response.on(event, done);
    this.underWay.add(job.response);
    this.schedule();
    job.answer();
  };
}
