import { siteChecked } from "./checks.js";
import { DAY, fromNow } from "./clock.js";
import { sql } from "./database/sql.js";
import type { Feature } from "./feature.js";
import { assetRoute } from "./http/assets.js";
import { heldFormRoute } from "./forms/held-forms.js";
import { tidySentForms } from "./forms/sent-forms.js";
import { endpoint, everyone } from "./http/public-routes.js";
import { hourly } from "./jobs/schedules.js";
import type { Task } from "./jobs/tasks.js";
import { mailTask } from "./mail/mail-queue.js";
import { checkSettings, coreSettings } from "./settings/core-settings.js";

const health = endpoint({
  method: "get",
  path: "/healthz",
  gate: everyone,
  async respond({ parts }, _req, res) {
    const isWell = await sql(parts.db, "select 1").then(Boolean, () => false);
    res.status(isWell ? 200 : 503).set("Cache-Control", "no-store");
    res.json({ status: isWell ? "ok" : "database unreachable" });
  },
});

const tidyTask: Task = {
  name: "tidy",
  schedule: hourly,
  async run(parts) {
    const { db, clock } = parts;
    await db("sessions").where("expire", "<", db.fn.now()).delete();
    await tidySentForms(parts);
    await db("rateLimits").where("resetsAt", "<", clock.now()).delete();
    await db("jobs")
      .where("failedAt", "<", fromNow(clock, -30 * DAY))
      .delete();
  },
};

export const platform: Feature = {
  routes: [heldFormRoute],
  publicRoutes: [assetRoute, health],
  settings: coreSettings,
  tasks: [tidyTask, mailTask],
  subscriptions: [siteChecked.on(checkSettings)],
};
