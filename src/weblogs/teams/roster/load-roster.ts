import { randomUUID } from "node:crypto";
import { recordAudit } from "../../../accounts/audit.js";
import { insertUser } from "../../../accounts/insert-user.js";
import { welcome, type Slip } from "../../../accounts/first-login.js";
import { hashPassword } from "../../../accounts/passwords.js";
import { findUser, type User } from "../../../accounts/user.js";
import type { Actor, UserActor } from "../../../platform/actor.js";
import { lockUntilCommit } from "../../../platform/database/sql.js";
import { liftTimeLimits } from "../../../platform/database/time-limits.js";
import { inTransaction } from "../../../platform/database/transaction.js";
import { found, refuse } from "../../../platform/errors.js";
import { inLanes } from "../../../platform/lanes.js";
import { canSendMail } from "../../../platform/mail/mail-queue.js";
import type { Parts } from "../../../platform/parts.js";
import { countAttempt } from "../../../platform/rate-limit.js";
import { Slots } from "../../../platform/slots.js";
import { createTeam } from "../edit-team.js";
import { addMailInvitation } from "../joining/mail-invitations.js";
import { lockAllowance, mostAccounts, sponsorOf } from "../joining/newcomers.js";
import { addTeamInvitation, addTeamMember } from "../team-members.js";
import { lockTeam, refuseIfArchived, type Team } from "../team.js";
import { createOwnWeblog } from "./own-weblogs.js";
import { localeFor, planRoster } from "./plan-roster.js";
import {
  digestOfPlan,
  isLoadable,
  keyOf,
  makesAccount,
  totalsOf,
  type Plan,
  type RosterOptions,
  type Step,
} from "./plan.js";
import type { Roster } from "./read-roster.js";

export type OnProgress = (step: "passwords" | "accounts", done: number, total: number) => void;

// One at a time, so that rosters take neither all the connections nor all the turns at hashing.
const loads = new Slots(1);

/** Carries out a plan of this roster, all of it or none. Refuses if the site has changed so that the plan is off. */
export function loadRoster(
  parts: Parts,
  actor: Actor,
  { roster, options, plan }: { roster: Roster; options: RosterOptions; plan: Plan },
  onProgress: OnProgress,
): Promise<Slip[]> {
  if (!isLoadable(plan)) throw refuse("invalid", "roster.notLoaded");
  async function planAgain(now: Parts): Promise<Plan> {
    const present = await planRoster(now, actor, roster, options);
    if (isLoadable(present) && digestOfPlan(present) === digestOfPlan(plan)) return present;
    throw refuse("conflict", "roster.changed");
  }
  return loads.within(async () => {
    // The roster before it may have been the same one, and hashing is slow.
    await planAgain(parts);
    const hashes = await hashPasswords(plan, onProgress);
    return inTransaction(parts, async (tx) => {
      await liftTimeLimits(tx.db);
      await lockUntilCommit(tx.db, "rosters");
      const sponsorId = await sponsorOf(tx, actor);
      await lockAllowance(tx, sponsorId);
      const present = await planAgain(tx);
      await countInvitations(tx, sponsorId, totalsOf(present).invitations);
      return carryOut(tx, actor, present, { hashes, sponsorId, batch: randomUUID() }, onProgress);
    });
  });
}

/** By line. Each gets a full hash, as any other password does, and so before the transaction. */
async function hashPasswords({ steps }: Plan, onProgress: OnProgress): Promise<Map<number, string>> {
  const given = steps.filter(({ outcome }) => outcome === "password");
  const hashes = new Map<number, string>();
  await inLanes(given, 2, async ({ line, password }) => {
    hashes.set(line, await hashPassword(password));
    onProgress("passwords", hashes.size, given.length);
  });
  return hashes;
}

/** An invitation can be withdrawn and sent again, so the number of accounts is no bound on their mail. */
async function countInvitations(tx: Parts, sponsorId: number | null, count: number): Promise<void> {
  if (sponsorId === null || count === 0) return;
  // A leader who may make no accounts can still invite a class that has them.
  const attempts = Math.max(tx.settings.get(mostAccounts), 200);
  if (count > attempts) throw refuse("tooLarge", "table.tooManyRows", { limit: attempts });
  await countAttempt(
    tx,
    { name: "roster invitations", attempts, minutes: 24 * 60 },
    String(sponsorId),
    count,
  );
}

interface Load {
  hashes: Map<number, string>;
  sponsorId: number | null;
  batch: string;
}

async function carryOut(
  tx: Parts,
  actor: Actor,
  plan: Plan,
  load: Load,
  onProgress: OnProgress,
): Promise<Slip[]> {
  const teams = await teamsByName(tx, actor, plan);
  const slips: Slip[] = [];
  for (const [index, step] of plan.steps.entries()) {
    const { outcome, email, role } = step;
    const team = teams.get(step.team);
    if (makesAccount(step)) {
      step.user = await addAccount(tx, actor, step, team, load);
      const slip = outcome === "password" ? undefined : await welcome(tx, step.user);
      if (slip) slips.push({ ...slip, team: step.team });
    } else if (outcome === "joins") {
      await enrol(tx, step, found(step.sameAs?.user), team, load);
    } else if (outcome === "invite") {
      await addTeamInvitation(tx, actor, found(team), found(step.user), role);
    } else if (outcome === "inviteAddress") {
      // The account's claim to its address may be unproved, so it is relied on only where no mail can be sent.
      const userId = canSendMail(tx) ? null : found(await findUser(tx, email)).id;
      await addMailInvitation(tx, actor as UserActor, { team: found(team) }, { email, role, userId });
    }
    onProgress("accounts", index + 1, plan.steps.length);
  }
  return slips;
}

async function teamsByName(tx: Parts, actor: Actor, { steps, newTeams }: Plan): Promise<Map<string, Team>> {
  const teams = new Map<string, Team>();
  for (const { team: name, teamId: id } of steps) {
    if (!id || teams.has(name)) continue;
    const team = await lockTeam(tx, { id });
    refuseIfArchived(team);
    teams.set(name, team);
  }
  // Its leaders are those whom the roster names, and not whoever loads it.
  for (const name of newTeams) {
    const team = await createTeam(tx, actor, { name });
    await tx.db("teamMembers").where({ teamId: team.id }).delete();
    teams.set(name, team);
  }
  return teams;
}

async function addAccount(
  tx: Parts,
  actor: Actor,
  step: Step,
  team: Team | undefined,
  load: Load,
): Promise<User> {
  const { username, fullName, email, line, handle } = step;
  const user = await insertUser(tx, {
    ...{ username, fullName, email, locale: localeFor(tx, actor), timeZone: actor.timeZone },
    passwordHash: load.hashes.get(line) ?? null,
    madeByTeamId: team?.id ?? null,
    sponsorId: load.sponsorId,
  });
  await recordAudit(tx, actor, "userCreated", { username });
  await enrol(tx, step, user, team, load);
  if (handle) await createOwnWeblog(tx, user, handle, team);
  return user;
}

async function enrol(
  tx: Parts,
  step: Step,
  user: User,
  team: Team | undefined,
  { batch }: Load,
): Promise<void> {
  const listed = { name: keyOf(step.fullName), email: keyOf(step.email) };
  await tx.db("rosterPeople").insert({ userId: user.id, teamId: team?.id ?? null, ...listed, batch });
  if (team) await addTeamMember(tx, team, user.id, step.role);
}
