import { existsSync } from "node:fs";
import type { Command } from "commander";
import { operator } from "../../platform/actor.js";
import { OperatorError } from "../../platform/errors.js";
import type { Translate } from "../../platform/i18n/catalogue.js";
import { byReason, counted, replacedLines, type Report } from "../../transfer/import/report.js";
import { progressLine } from "../progress.js";
import { namedWeblog, withSite } from "../with-site.js";

export default function addImport(program: Command): void {
  program
    .command("import <handle> <file>")
    .description("import another program's export, a feed, Markdown files, OPML or a Platen export")
    .option("--dry-run", "report what would come in, and change nothing")
    .option("--fetch-pictures", "copy pictures and other files from the old site")
    .option("--old-site <url>", "the old site's address, if the file does not give it")
    .option("--encoding <name>", "for text that does not name its encoding, such as shift_jis")
    .action((handle: string, path: string, options: { dryRun?: boolean }) => {
      if (!existsSync(path)) throw new OperatorError(`There is no file or folder "${path}".`);
      return withSite(async (parts) => {
        const { importFile } = await import("../../transfer/import/import-file.js");
        const t = parts.catalogue.translator("en");
        const progress = progressLine();
        const report = await importFile(
          parts,
          operator,
          await namedWeblog(parts, handle),
          { path },
          options,
          {
            onProgress: ({ step, done, total }) => progress.show(t(`import.step.${step}`), done, total),
          },
        ).finally(() => progress.clear());
        print(t, report, options.dryRun ?? false);
        const problems = report.problems.map(
          ({ name, reason }) => `${name}: ${t(reason.key, reason.values)}`,
        );
        if (problems.length > 0) throw new OperatorError([...problems, t("import.partly")].join("\n"));
      });
    });
}

function print(t: Translate, report: Report, isDryRun: boolean): void {
  for (const list of ["skipped", "notes"] as const) {
    for (const { reason, names } of byReason(t, report[list]))
      console.log(`${t(`import.list.${list}`)} (${names.length}): ${reason}\n  ${names.join("\n  ")}\n`);
  }
  const replaced = replacedLines(t, report);
  if (replaced.length > 0)
    console.log(`${t(isDryRun ? "import.wouldReplace" : "import.replaced")}\n  ${replaced.join("\n  ")}\n`);
  const formats = report.formats.map((format) => t(`import.format.${format}`)).join(", ");
  console.log(`${t(isDryRun ? "import.wouldAdd" : "import.added")} (${formats}):`);
  for (const name of counted) {
    if (report.added[name] > 0 || name === "posts")
      console.log(`  ${t(`import.count.${name}`)}: ${report.added[name]}`);
  }
  const { drafts, scheduled, alreadyThere } = report;
  if (drafts + scheduled > 0) console.log(t("import.unpublished", { drafts, scheduled }));
  if (alreadyThere > 0) console.log(t("import.alreadyThere", { count: alreadyThere }));
}
