import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { packagePath } from "../../src/platform/paths.js";

function need(what, found, skip) {
  if (found) return found;
  if (process.env.CI)
    throw new Error(`${what} is not installed, and CI may not skip the tests that need it.`);
  return skip(`${what} is not installed`);
}

const findProgram = (names, moreFolders = []) =>
  [...(process.env.PATH ?? "").split(delimiter), ...moreFolders]
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((file) => existsSync(file));

export const chromiumPath = () => findProgram(["chromium", "chromium-browser", "google-chrome"]);

export const needNginx = (skip) => need("nginx", findProgram(["nginx"], ["/usr/sbin"]), skip);

export const needPgBouncer = (skip) => need("PgBouncer", findProgram(["pgbouncer"], ["/usr/sbin"]), skip);

export const needSlapd = (skip) => need("slapd", findProgram(["slapd"], ["/usr/sbin"]), skip);

export const needOpenSsl = (skip) => need("OpenSSL", findProgram(["openssl"]), skip);

export const needChromium = (skip) => need("Chromium", chromiumPath(), skip);

/** A Python that can import `module`. */
export function needPython(module, skip) {
  const python = ["/usr/bin/python3", "python3"].find(
    (each) => spawnSync(each, ["-c", `import ${module}`]).status === 0,
  );
  return need(`Python with ${module}`, python, skip);
}

/** A path among the public test files, which are kept in `../shared`, beside the project. */
export function needShared(path, skip) {
  const file = packagePath("../shared", path);
  return existsSync(file) ? file : skip(`../shared/${path} is absent`);
}
