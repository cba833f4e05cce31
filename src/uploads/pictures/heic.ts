import { MINUTE } from "../../platform/clock.js";
import { Refusal, refuse } from "../../platform/errors.js";
import type { Owner } from "../../platform/workers/turns.js";
import { WorkerPool } from "../../platform/workers/worker-pool.js";
import { withPictures } from "./picture-work.js";

export interface HeicJob {
  file: string;
  name: string;
}

export interface Converted {
  extension: "jpg" | "png";
  width: number;
  height: number;
}

// The decoder never gives memory back, so each photo has a thread of its own.
const workers = new WorkerPool<HeicJob, Converted>("uploads/pictures/heic-worker", {
  threads: 2,
  deadline: 2 * MINUTE,
  idleLifetime: 0,
});

/** By the brands at the start of a file. The general ones are an AVIF's too. */
export const isHeic = (head: string): boolean =>
  /^.{4}ftyp(he[iv][cxms]|m[is]f1)/s.test(head) && !/avi[fs]/.test(head.slice(8, 64));

export const cannotConvert = (name: string): Refusal => refuse("invalid", "uploads.heic", { name });

/** Replaces the file by a picture that browsers show. That needs the optional package `heic-decode`. */
export const convertHeic = (owner: Owner, job: HeicJob): Promise<Converted> =>
  // It takes a turn as other pictures do, and the library must be loaded here before a thread loads it.
  withPictures(owner, () => workers.run(owner, job)).catch((error: unknown) => {
    throw error instanceof Refusal ? error : cannotConvert(job.name);
  });
