import { prepared } from "../platform/database/sql.js";
import type { Queue } from "../platform/jobs/queue.js";
import { everyMinutes } from "../platform/jobs/schedules.js";
import type { Task } from "../platform/jobs/tasks.js";
import { workQueue } from "../platform/jobs/worker.js";
import type { Parts } from "../platform/parts.js";
import { mayBeTold } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { arePingsOn, intervalMinutes, mostAttempts, noCustomTargets } from "./ping-settings.js";
import { LANE, PINGS } from "./queue-pings.js";
import { sendPing, type Ping } from "./send-ping.js";

// After this many in a row the host's other pings wait, so that a dead target cannot make a pass endless.
const TIMEOUTS_TO_GIVE_UP = 8;

type PingJob = Pick<Ping, "weblogId" | "targetId">;
type PingInLane = Ping & { lane: string };

/** Pings go out in passes, so that the changes of a few minutes make one ping. */
export const pingsTask: Task = {
  name: PINGS,
  schedule: ({ settings }) => everyMinutes(settings.get(intervalMinutes)),
  async run(parts, stopping) {
    if (!arePingsOn(parts)) return "suspended";
    const tally = { accepted: 0, refused: 0, passing: 0 };
    const timeouts = new Map<string, number>();
    const queue: Queue<PingJob> = {
      name: PINGS,
      concurrency: 4,
      mostAttempts: parts.settings.get(mostAttempts),
      async perform(_parts, job) {
        const ping = await pingIfWanted(parts, job);
        if (!ping) return;
        const { state, answer } = await sendPing(parts, ping, stopping);
        const { lane } = ping;
        timeouts.set(lane, answer.key === "outbound.timeout" ? (timeouts.get(lane) ?? 0) + 1 : 0);
        tally[state]++;
        if (state === "passing") throw new Error(parts.catalogue.translator("en")(answer.key, answer.values));
      },
    };
    const goesOn = (lane: string): boolean =>
      arePingsOn(parts) && (timeouts.get(lane) ?? 0) < TIMEOUTS_TO_GIVE_UP;
    await workQueue(parts, queue, stopping, { goesOn });
    return `${tally.accepted} accepted, ${tally.refused + tally.passing} failed`;
  },
};

async function pingIfWanted(parts: Parts, { weblogId, targetId }: PingJob): Promise<PingInLane | undefined> {
  const [ping] = await prepared<PingInLane & Pick<Weblog, "disabled" | "visibility">>(
    parts.db,
    `select l.weblog_id, l.target_id, w.handle, w.name as weblog_name, w.disabled, w.visibility, t.url, ${LANE} as lane
     from ping_links l join weblogs w on w.id = l.weblog_id join ping_targets t on t.id = l.target_id
     where l.weblog_id = $1 and l.target_id = $2 and automatic and (t.weblog_id is null or not $3)`,
    [weblogId, targetId, parts.settings.get(noCustomTargets)],
  );
  return ping && mayBeTold(parts, ping) ? ping : undefined;
}
