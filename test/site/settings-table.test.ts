import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { features } from "../../src/cli/features.js";
import { Catalogue } from "../../src/platform/i18n/catalogue.js";
import { packagePath } from "../../src/platform/paths.js";
import { withSettingsTables } from "../../src/site/admin/settings-table.js";

test("the manual explains every site setting as it is today", () => {
  const page = readFileSync(packagePath("docs/admin.md"), "utf8");
  const settings = features.flatMap((feature) => feature.settings ?? []);
  for (const { key } of settings)
    expect(page, "run: node dist/cli/write-settings-tables.js").toContain(`| \`${key}\` |`);
  expect(page, "run: node dist/cli/write-settings-tables.js").toBe(
    withSettingsTables(page, settings, new Catalogue()),
  );
});
