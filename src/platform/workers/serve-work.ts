import { getHeapStatistics } from "node:v8";
import { parentPort } from "node:worker_threads";
import { errorText, Refusal } from "../errors.js";
import type { WorkerAnswer } from "./worker-pool.js";

/** Makes this module a thread of a `WorkerPool`. */
export function serveWork<Input, Output>(work: (input: Input) => Output | Promise<Output>): void {
  const answer = async (input: Input): Promise<WorkerAnswer<Output>> => {
    try {
      return { output: await work(input) };
    } catch (error) {
      if (!(error instanceof Refusal)) return { fault: errorText(error) };
      return { refusal: { kind: error.kind, reason: error.reason, fields: error.fields } };
    }
  };
  const send = (result: WorkerAnswer<Output>): void =>
    parentPort?.postMessage({ ...result, heapBytes: getHeapStatistics().total_physical_size });
  parentPort?.on("message", (input: Input) => void answer(input).then(send));
  parentPort?.postMessage("ready");
}
