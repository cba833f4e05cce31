import { runInNewContext } from "node:vm";

/** Runs synchronous work, and stops it wherever it is after so many milliseconds, even inside a regular expression. */
export function runAtMost(milliseconds: number, work: () => void): void {
  try {
    runInNewContext("work()", { work }, { timeout: Math.ceil(milliseconds) });
  } catch (error) {
    // The error belongs to the other context, so it is no instance of this one's `Error`.
    if ((error as { code?: unknown } | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
  }
}
