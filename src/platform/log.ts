import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from "pino";
import { errorCode } from "./errors.js";

export type Log = Logger;

/** JSON lines on standard error. Log a failure as `{ err }`. */
export const createLog = (level: string): Log =>
  pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      serializers: { err: describe },
    },
    standardError(),
  );

/** Drops a line that cannot be written: a full disk under the log must not end the server. */
function standardError(): DestinationStream {
  const open = (): DestinationStream =>
    destination({ fd: 2, sync: true }).on("error", () => (stream = open()));
  let stream = open();
  return { write: (line) => stream.write(line) };
}

// Database and mail errors carry rows and credentials in further fields, so only these are kept.
function describe(error: unknown): unknown {
  if (!(error instanceof Error)) return String(error);
  return { message: error.message, code: errorCode(error), stack: error.stack };
}
