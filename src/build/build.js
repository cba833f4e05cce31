// Plain JavaScript that needs no package, because it runs before anything is installed.
import { fileURLToPath } from "node:url";
import { compileIfChanged } from "./compile.js";
import { installMissingPackages } from "./install.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

// npm passes this flag through "prepare", in the middle of an install of its own.
if (!process.argv.includes("--installed")) installMissingPackages(root);
await compileIfChanged(root);
