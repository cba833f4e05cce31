import { destination, pino, stdTimeFunctions, type Logger } from "pino";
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
    destination({ fd: 2, sync: true }),
  );

// Database and mail errors carry rows and credentials in further fields, so only these are kept.
function describe(error: unknown): unknown {
  if (!(error instanceof Error)) return String(error);
  return { message: error.message, code: errorCode(error), stack: error.stack };
}
