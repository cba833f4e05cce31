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
  parentPort?.on(
    "message",
    (input: Input) => void answer(input).then((result) => parentPort?.postMessage(result)),
  );
  parentPort?.postMessage("ready");
}
