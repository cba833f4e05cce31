import { fromNow, HOUR } from "../../platform/clock.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { Refusal } from "../../platform/errors.js";
import { everyMinutes } from "../../platform/jobs/schedules.js";
import type { Task } from "../../platform/jobs/tasks.js";
import { inLanes } from "../../platform/lanes.js";
import type { Parts } from "../../platform/parts.js";
import { isCurrent, ProviderFailure, type SignOn } from "./identity.js";
import { accountOf, cutOff } from "./linked-accounts.js";
import { hasSignOn, rules } from "./settings.js";

/** So many times within the admin's hours, so that a provider that is away for a while costs nobody their access. */
const CHECKS_IN_TIME = 6;

/** Asks the providers about those who have not logged in lately. Whoever they still vouch for keeps their access. */
export const recheckTask: Task = {
  name: "sign-on",
  schedule: (parts) => everyMinutes(hasSignOn(parts) ? 10 : 0),
  async run(parts, stopping) {
    const due = await sql<SignOn>(
      parts.db,
      `select s.* from sign_ons s join users u on u.id = s.user_id
       where checked_at <= $1 and (provider = 'ldap' or refresh_token is not null) and not u.disabled order by checked_at`,
      [fromNow(parts.clock, (-parts.settings.get(rules.hours) * HOUR) / CHECKS_IN_TIME)],
    );
    const failures = new Map<string, string>();
    const counts = { kept: 0, lost: 0 };
    await inLanes(
      due.filter((each) => isCurrent(parts, each)),
      4,
      async (link) => {
        if (stopping.aborted || failures.has(link.provider)) return;
        try {
          counts[(await recheck(parts, link)) ? "kept" : "lost"]++;
        } catch (error) {
          if (!(error instanceof ProviderFailure)) throw error;
          failures.set(link.provider, error.detail);
        }
      },
    );
    if (failures.size > 0) throw new Error([...failures].map((each) => each.join(": ")).join("; "));
    return `${counts.kept} confirmed, ${counts.lost} not`;
  },
};

async function recheck(parts: Parts, link: SignOn): Promise<boolean> {
  try {
    const identity =
      link.provider === "ldap"
        ? await (await import("./ldap.js")).lookUp(parts, link.subject)
        : await (await import("./oidc.js")).refreshedIdentity(parts, link.refreshToken ?? "");
    // A refresh need not bring an ID token, and then says nothing of what only that holds.
    const known = identity && { ...identity, subject: link.subject };
    if (known)
      await accountOf(
        parts,
        { ...known, tenant: known.tenant || link.seen.tenant, domain: known.domain || link.seen.domain },
        { isPresent: false },
      );
    else await inTransaction(parts, (tx) => cutOff(tx, link));
    return known !== undefined;
  } catch (error) {
    if (!(error instanceof Refusal) || error.kind === "unavailable") throw error;
    // A token may simply have run out, so the user keeps what is left of their time.
    const { userId, provider, refreshToken } = link;
    if (error instanceof ProviderFailure && !error.detail.includes("invalid_grant")) throw error;
    await parts.db("signOns").where({ userId, provider, refreshToken }).update({ refreshToken: null });
    return false;
  }
}
