import { DAY, fromNow } from "../platform/clock.js";
import { sql } from "../platform/database/sql.js";
import { Hook } from "../platform/hooks.js";
import { hourly } from "../platform/jobs/schedules.js";
import type { Task } from "../platform/jobs/tasks.js";

/** For features that keep expiring ways into an account. */
export const accountsTidied = new Hook<undefined>();

/** Frees the names and addresses of accounts that nobody confirmed within a week. */
export const tidyAccounts: Task = {
  name: "tidy-accounts",
  schedule: hourly,
  async run(parts) {
    const { db, clock } = parts;
    await accountsTidied.run(parts, undefined);
    await db("accountLinks").where("expiresAt", "<", clock.now()).delete();
    const removed = await sql(
      db,
      `delete from users u where awaiting = 'confirmation' and created_at < $1
         and not exists (select from account_links where user_id = u.id)
         and not exists (select from members where user_id = u.id)
       returning id`,
      [fromNow(clock, -7 * DAY)],
    );
    return `${removed.length} unconfirmed removed`;
  },
};
