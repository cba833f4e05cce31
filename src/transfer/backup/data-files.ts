import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../../platform/errors.js";
import { KEPT_PATHS } from "./manifest.js";

/** The files of `DATA_DIR` that belong in a backup, as paths with forward slashes. */
export async function keptFiles(dataDir: string): Promise<string[]> {
  const files: string[] = [];
  async function visit(path: string): Promise<void> {
    const kind = await stat(join(dataDir, path)).catch((error: unknown) => {
      if (errorCode(error) !== "ENOENT") throw error;
    });
    if (kind?.isFile()) files.push(path);
    if (kind?.isDirectory())
      for (const name of await readdir(join(dataDir, path))) await visit(`${path}/${name}`);
  }
  for (const path of KEPT_PATHS) await visit(path);
  return files;
}
