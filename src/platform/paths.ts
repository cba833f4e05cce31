import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const packageRoot = fileURLToPath(new URL("../..", import.meta.url));

/** A file or folder that ships with Platen, such as `views` or `dist/assets`. */
export const packagePath = (...segments: string[]): string => join(packageRoot, ...segments);

export const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as {
  version: string;
};
