import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { DAY, fromNow } from "../platform/clock.js";
import { sql } from "../platform/database/sql.js";
import type { Task } from "../platform/jobs/tasks.js";
import type { Parts } from "../platform/parts.js";
import { removeStored, uploadsFolder } from "./storage.js";

const namesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

async function sweepFolder(parts: Parts, folder: string): Promise<number> {
  const paths = (await namesIn(join(uploadsFolder(parts), folder))).map((name) => `${folder}/${name}`);
  const orphans = await sql<{ path: string }>(
    parts.db,
    "select path from unnest($1::text[]) path where not exists (select from uploads where stored_as = path)",
    [paths],
  );
  let count = 0;
  for (const { path } of orphans) {
    const facts = await stat(join(uploadsFolder(parts), path)).catch(() => undefined);
    // A younger one may still be arriving, or wait for an import to commit.
    if (!facts || facts.mtime > fromNow(parts.clock, -DAY)) continue;
    await removeStored(parts, path);
    count++;
  }
  return count;
}

/**
 * Removes the files that a crash left without a row. It enters only the folders of weblogs that the database
 * knows, so starting with the wrong database by mistake costs no file.
 */
export const sweepTask: Task = {
  name: "uploads-sweep",
  everyMinutes: () => 24 * 60,
  async run(parts, stopping) {
    const folders = await sql<{ uuid: string }>(
      parts.db,
      "select uuid from weblogs where uuid::text = any($1)",
      [await namesIn(uploadsFolder(parts))],
    );
    let count = 0;
    for (const { uuid } of folders) if (!stopping.aborted) count += await sweepFolder(parts, uuid);
    return `${count} removed`;
  },
};
