// For developers: brings docs/admin.md into step with the settings. Run it from dist after a build.

import { readFileSync, writeFileSync } from "node:fs";
import { Catalogue } from "../platform/i18n/catalogue.js";
import { packagePath } from "../platform/paths.js";
import { withSettingsTables } from "../site/admin/settings-table.js";
import { features } from "./features.js";

const file = packagePath("docs/admin.md");
const settings = features.flatMap((feature) => feature.settings ?? []);
writeFileSync(file, withSettingsTables(readFileSync(file, "utf8"), settings, new Catalogue()));
