import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** @typedef {{ packages: Record<string, { version?: string, optional?: boolean }> }} Lock */

/**
 * Installs the locked packages, unless they are all there already.
 * @param {string} root
 */
export function installMissingPackages(root) {
  if (areInstalled(root)) return;
  console.log("Installing Platen's packages. This happens once.");
  const { status } = spawnSync("npm", ["ci", "--ignore-scripts", "--no-audit", "--include=dev"], {
    cwd: root,
    stdio: "inherit",
    shell: process.platform === "win32",
  });
  if (status !== 0) {
    console.error("The packages could not be installed; npm says why above.");
    process.exit(1);
  }
}

/** @param {string} root */
function areInstalled(root) {
  const record = join(root, "node_modules/.package-lock.json");
  if (!existsSync(record)) return false;
  const installed = readLock(record).packages;
  return Object.entries(readLock(join(root, "package-lock.json")).packages).every(
    ([path, wanted]) => path === "" || wanted.optional || installed[path]?.version === wanted.version,
  );
}

/**
 * @param {string} file
 * @returns {Lock}
 */
function readLock(file) {
  return JSON.parse(readFileSync(file, "utf8"));
}
