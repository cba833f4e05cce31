import { statfsSync } from "node:fs";
import type { Config } from "../config.js";
import { errorCode } from "../errors.js";
import { isDatabaseAway } from "./sql.js";

/** Postgres' code for it. */
export const DISK_FULL = "53100";

// Postgres stops when it cannot add a journal file, which is this large.
const JOURNAL_FILE = 16 * 1024 * 1024;

export function lacksRoomForPostgres(folder: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize < JOURNAL_FILE;
  } catch {
    return false;
  }
}

/** Whether a failure comes from a full disk, which includes the built-in Postgres having stopped for one. */
export const isDiskFull = ({ databaseUrl, dataDir }: Config, error: unknown): boolean =>
  ["ENOSPC", "EDQUOT", DISK_FULL].includes(errorCode(error) ?? "") ||
  (!databaseUrl && isDatabaseAway(error) && lacksRoomForPostgres(dataDir));
