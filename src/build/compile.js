import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";

/**
 * Builds `dist` from `src`, unless it was built from these very files.
 * @param {string} root
 */
export async function compileIfChanged(root) {
  const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })
    .map((file) => `src/${file.replaceAll(sep, "/")}`)
    .filter((file) => /\.(ts|js|css|svg)$/.test(file))
    .sort();
  const stampFile = join(root, "dist/.built-from");
  const stamp = fingerprint(root, [...sources, "package.json"]);
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;

  const esbuild = await import("esbuild");
  rmSync(join(root, "dist"), { recursive: true, force: true });
  await Promise.all(builds(sources).map((options) => esbuild.build({ absWorkingDir: root, ...options })));
  await esbuild.stop();
  chmodSync(join(root, "dist/cli/main.js"), 0o755);
  writeFileSync(stampFile, stamp);
}

/**
 * @param {string[]} sources
 * @returns {import("esbuild").BuildOptions[]}
 */
function builds(sources) {
  /** @param {RegExp} pattern */
  const matching = (pattern) => sources.filter((file) => pattern.test(file));
  const browser = { bundle: true, minify: true, target: ["es2022", "chrome111", "firefox117", "safari16.5"] };
  const withFonts = { ...browser, loader: /** @type {const} */ ({ ".woff2": "file" }) };
  /**
   * @param {RegExp} pattern
   * @param {string} layer
   */
  const stylesheet = (pattern, layer = "") => ({
    contents: matching(pattern)
      .map((file) => `@import "./${file}" ${layer};`)
      .join("\n"),
    loader: /** @type {const} */ ("css"),
    resolveDir: ".",
  });
  return [
    {
      entryPoints: matching(/^src\/(?!browser\/|build\/).*(?<!\.d)\.ts$/),
      outbase: "src",
      outdir: "dist",
      format: "esm",
      target: "node20",
    },
    {
      ...browser,
      entryPoints: matching(/^src\/browser\/(scripts\/[^/]+\.ts|[^/]+\.svg)$/),
      entryNames: "[name]",
      loader: { ".svg": "copy" },
      outdir: "dist/assets",
      format: "esm",
      splitting: true,
    },
    {
      ...browser,
      entryPoints: matching(/^src\/browser\/weblog\/[^/]+\.ts$/),
      outdir: "dist/assets/weblog",
    },
    {
      ...withFonts,
      stdin: stylesheet(/^src\/browser\/styles\/.*\.css$/),
      outfile: "dist/assets/editor.css",
    },
    {
      ...withFonts,
      // In a layer, so that any rule of a theme wins over the look that a macro brings along.
      stdin: stylesheet(/^src\/browser\/weblog\/.*\.css$/, "layer(macros)"),
      outfile: "dist/assets/weblog/macros.css",
    },
  ];
}

/**
 * @param {string} root
 * @param {string[]} files
 */
function fingerprint(root, files) {
  const hash = createHash("sha1");
  for (const file of files) {
    const { size, mtimeMs } = statSync(join(root, file));
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest("hex");
}
