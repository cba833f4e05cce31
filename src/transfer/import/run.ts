import iconv from "iconv-lite";
import { z } from "zod";
import type { Actor } from "../../platform/actor.js";
import { inTransaction } from "../../platform/database/transaction.js";
import type { Parts } from "../../platform/parts.js";
import { flag, line, webUrl } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import type { Reporter } from "./report.js";

export const importOptions = z.object({
  dryRun: flag.default(false),
  fetchPictures: flag.default(false),
  /** For exports that do not say where their site was. */
  oldSite: z.literal("").or(webUrl).default(""),
  encoding: line(40)
    .refine((name): boolean => name === "" || iconv.encodingExists(name), { error: "import.unknownEncoding" })
    .default(""),
});

export type ImportOptions = z.output<typeof importOptions>;

export interface Progress {
  step: "reading" | "files" | "entries";
  done: number;
  total?: number | undefined;
}

/** What every step of one import shares. */
export interface Run {
  parts: Parts;
  actor: Actor;
  weblog: Weblog;
  options: ImportOptions;
  reporter: Reporter;
  /** Throws if the import is to stop. */
  progress(progress: Progress): void;
  signal: AbortSignal | undefined;
}

class Rehearsed extends Error {}

/** Runs a small change in a transaction, which a dry run rolls back. */
export async function change<T>({ parts, options }: Run, work: (tx: Parts) => Promise<T>): Promise<T> {
  let result: T | undefined;
  try {
    await inTransaction(parts, async (tx) => {
      result = await work(tx);
      if (options.dryRun) throw new Rehearsed();
    });
  } catch (error) {
    if (!(error instanceof Rehearsed)) throw error;
  }
  return result as T;
}
