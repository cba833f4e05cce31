import cluster, { type Worker } from "node:cluster";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../platform/config.js";
import { openDatabase } from "../platform/database/open-database.js";
import { OperatorError } from "../platform/errors.js";
import { createLog } from "../platform/log.js";

type Report = { url: string } | { failure: string };

/** Keeps `WORKERS` server processes running on one port, and replaces any that dies. */
export async function superviseWorkers(
  config: Config,
  ready: (url: string) => void,
  stopRequested: Promise<void>,
): Promise<void> {
  // Held here, so that the built-in Postgres outlives any worker.
  const database = await openDatabase(config);
  const log = createLog(config.logLevel);
  const living = new Set<Worker>();
  let isStopping = false;

  function startWorker(): Promise<string> {
    const worker = cluster.fork();
    living.add(worker);
    return new Promise((resolve, reject) => {
      worker.on("error", (err) => log.warn({ err }, "Lost touch with a worker"));
      worker.on("message", (report: Report) =>
        "url" in report ? resolve(report.url) : reject(new OperatorError(report.failure)),
      );
      worker.once("exit", (code, signal) => {
        living.delete(worker);
        reject(new OperatorError("A worker ended before it was ready."));
        if (!isStopping) void replace(signal ?? code);
      });
    });
  }

  async function replace(cause: string | number): Promise<void> {
    log.error({ cause }, "A worker died, and is being replaced");
    // The pause keeps a worker that cannot start from taking a whole core.
    await sleep(500);
    if (!isStopping)
      await startWorker().catch((err: unknown) => log.error({ err }, "A worker could not start"));
  }

  try {
    const [url = ""] = await Promise.all(Array.from({ length: config.workers }, startWorker));
    ready(url);
    await stopRequested;
  } finally {
    isStopping = true;
    await Promise.all(
      [...living].map((worker) => (worker.process.kill("SIGTERM"), once(worker.process, "exit"))),
    );
    await database.close();
  }
}

/** In a worker: runs the server, and leaves it to the supervisor to say, once, that it is ready or why not. */
export async function reportToSupervisor(
  run: (ready: (url: string) => void) => Promise<void>,
): Promise<void> {
  const report = (message: Report): void => void process.send?.(message);
  try {
    await run((url) => report({ url }));
  } catch (error) {
    if (!(error instanceof OperatorError)) throw error;
    report({ failure: error.message });
  } finally {
    cluster.worker?.disconnect();
  }
}
