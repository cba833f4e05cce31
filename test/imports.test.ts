import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../src", import.meta.url));
const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith(".ts"));

/** What a file loads before it runs. Imports of types alone, and `await import()`, do not count. */
const importsOf = (file) =>
  [
    ...readFileSync(join(root, file), "utf8").matchAll(
      /^(?:import|export) (?!type )(?:[^;"]*from )?"(\.[^"]*)\.js";/gm,
    ),
  ].map(([, path]) => join(dirname(file), `${path}.ts`));

function cyclesAmong(starts, edgesOf) {
  const visited = new Set();
  const cycles = [];
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const next of edgesOf(file)) visit(next, [...trail, file]);
  }
  for (const file of starts) visit(file, []);
  return cycles;
}

test("no files import each other in a circle", () => {
  expect(cyclesAmong(["a"], (file) => (file === "b" ? ["c"] : ["b"]))).toEqual(["b → c → b"]);
  expect(importsOf("cli/features.ts")).toContain(join("feeds", "index.ts"));
  expect(cyclesAmong(files, importsOf)).toEqual([]);
});

test("every feature is listed in cli/features.ts", () => {
  const read = (file) => readFileSync(join(root, file), "utf8");
  const declared = files.flatMap((file) => read(file).match(/(?<=^export const )\w+(?=: Feature =)/gm) ?? []);
  const listed = read("cli/features.ts").match(/(?<=^ {2})\w+(?=,$)/gm);
  expect(declared.sort()).toEqual(listed.sort());
});

// In Node itself, as Vitest lets a missing export pass.
test("the benchmark imports only what the build offers", () => {
  const parts = ["compare", "many", "mixed", "neighbours", "operations", "scale"];
  const program = parts.map((part) => `import "${new URL(`bench/${part}.js`, import.meta.url)}";`).join("");
  expect(
    spawnSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" }).stderr,
  ).toBe("");
});
