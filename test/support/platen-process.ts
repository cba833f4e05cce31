import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/platform/paths.js";

/** Starts the built command. `options` are those of `spawn`. */
export function start(args, env, options = {}) {
  const child = spawn(process.execPath, [packagePath("dist/cli/main.js"), ...args], {
    env: { PATH: process.env.PATH, PORT: "0", ...env },
    ...options,
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name]?.on("data", (chunk) => (output[name] += chunk));
  const finished = once(child, "close").then(([status]) => ({ status, ...output }));
  return { child, output, finished };
}

/** Runs the built command to its end. */
export function platen(args, env, input = "") {
  const { child, finished } = start(args, env);
  child.stdin.on("error", () => undefined).end(input);
  return finished;
}

/** Runs `platen serve` until it is ready. It is stopped when the test ends, if not before. */
export async function serve(env, options = {}) {
  const { child, output, finished } = start(["serve"], env, options);
  const stop = (signal = "SIGTERM") => (child.kill(signal), finished);
  onTestFinished(() => stop());
  const url = await new Promise((resolve, reject) => {
    child.stdout.on(
      "data",
      () => /http:\S+/.test(output.stdout) && resolve(/http:\S+/.exec(output.stdout)[0]),
    );
    finished.then(({ stderr }) => reject(new Error(`The server did not start: ${stderr}`)));
  });
  return { url, pid: child.pid, output, finished, stop };
}
