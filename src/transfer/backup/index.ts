import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { DateTime } from "luxon";
import type { Feature } from "../../platform/feature.js";
import type { Task } from "../../platform/jobs/tasks.js";
import { flagSetting, numberSetting } from "../../platform/settings/setting.js";
import { writeBackup } from "./write-backup.js";

const NIGHT_HOUR = 3;

const nightly = flagSetting("backup.nightly", "backup", false);
const kept = numberSetting("backup.keep", "backup", 7, [1, 365]);

const backupTask: Task = {
  name: "backup",
  everyMinutes: ({ settings }) => (settings.get(nightly) ? 25 * 60 : 0),
  async hasWork({ db, clock }) {
    const lastNight = DateTime.fromJSDate(clock.now())
      .minus({ hours: NIGHT_HOUR })
      .startOf("day")
      .plus({ hours: NIGHT_HOUR });
    return !(await db("taskRuns")
      .where({ name: "backup" })
      .where("startedAt", ">=", lastNight.toJSDate())
      .first("name"));
  },
  async run(parts) {
    const folder = join(parts.config.dataDir, "backups");
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const name = `platen-${parts.clock
      .now()
      .toISOString()
      .replace(/[-:]|\.\d+/g, "")}.zip`;
    await writeBackup(parts, join(folder, name));

    const ours = (await readdir(folder)).filter((each) => /^platen-\d{8}T\d{6}Z\.zip/.test(each)).sort();
    const keep = ours.filter((each) => each.endsWith(".zip")).slice(-parts.settings.get(kept));
    for (const old of ours) if (!keep.includes(old)) await rm(join(folder, old));
    return name;
  },
};

export const backups: Feature = { settings: [nightly, kept], tasks: [backupTask] };
