import { writeFileSync } from "node:fs";
import { packagePath } from "../../platform/paths.js";
import { macroReference } from "./built-in-macros.js";

writeFileSync(packagePath("docs/template-macros.md"), macroReference());
