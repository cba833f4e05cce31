import type { Command } from "commander";
import { restoreBackup } from "../../transfer/backup/restore-backup.js";
import { writeBackup } from "../../transfer/backup/write-backup.js";
import { progressLine } from "../progress.js";
import { withSite } from "../with-site.js";

export default function addBackup(program: Command): void {
  program
    .command("backup <file>")
    .description("write the whole site to one file, while it runs")
    .action((file: string) =>
      withSite(async (parts) => {
        const { show, clear } = progressLine();
        await writeBackup(parts, file, show).finally(clear);
        console.log(`Wrote ${file}. It holds password hashes and the site's secret, so keep it private.`);
      }),
    );

  program
    .command("restore <file>")
    .description("check a backup, and make the site what it holds")
    .option("--replace", "restore even though the site has data, which is then lost")
    .action((file: string, { replace }: { replace?: boolean }) =>
      withSite(async (parts) => {
        const { show, clear } = progressLine();
        await restoreBackup(parts, file, { replace, progress: show }).finally(clear);
        console.log(`Restored ${file}.`);
      }),
    );
}
