import type { Command } from "commander";
import { readConfig } from "../../platform/config.js";
import { startScheduler } from "../../platform/jobs/tasks.js";
import { openSite } from "../open-site.js";
import { startServer } from "../start-server.js";

export default function addServe(program: Command): void {
  program
    .command("serve")
    .description("start the server, and print its address when it is ready")
    .action(serve);
}

async function serve(): Promise<void> {
  const stopRequested = whenAskedToStop();
  const site = await openSite(readConfig(process.env));
  try {
    const server = await startServer(site);
    const stopScheduler = startScheduler(site.parts);
    process.on("unhandledRejection", (err) => site.parts.log.error({ err }, "Background work failed"));
    console.log(`Platen is ready at ${server.url}`);
    await stopRequested;
    await Promise.all([server.stop(), stopScheduler()]);
  } finally {
    await site.close();
  }
}

function whenAskedToStop(): Promise<void> {
  return new Promise((resolve) => {
    // Ctrl-C arrives twice under npm, so a second signal must not cut the shutdown short.
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
    // npm runs us through a shell, which may die of a signal without passing it on.
    const parent = process.ppid;
    if (process.env.npm_lifecycle_event) setInterval(() => process.ppid !== parent && resolve(), 200).unref();
  });
}
