#!/usr/bin/env node
import { readdirSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Command } from "commander";
import { isDatabaseAway } from "../platform/database/sql.js";
import { errorText, OperatorError, Refusal } from "../platform/errors.js";
import { Catalogue, explainRefusal } from "../platform/i18n/catalogue.js";
import { version } from "../platform/paths.js";

// Left alone, V8 lets garbage pile up to several times the live heap on a machine with memory to spare.
setFlagsFromString("--heap-growing-percent=40");

const program = new Command("platen").description("A server for many people's weblogs.").version(version);

// Each file in commands/ adds one command.
const folder = new URL("commands/", import.meta.url);
for (const file of readdirSync(folder).sort()) {
  const module = (await import(new URL(file, folder).href)) as { default(program: Command): void };
  module.default(program);
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof Refusal) console.error(explainRefusal(new Catalogue().translator("en"), error));
  else if (error instanceof OperatorError) console.error(error.message);
  else if (isDatabaseAway(error)) console.error(`The database went away: ${errorText(error)}.`);
  else console.error(error);
  process.exitCode = 1;
}
