import { z } from "zod";
import { recordAudit } from "../../../accounts/audit.js";
import { newUser } from "../../../accounts/create-user.js";
import { insertUser } from "../../../accounts/insert-user.js";
import { hashPassword, repeatedPassword } from "../../../accounts/passwords.js";
import { findUserById, type User } from "../../../accounts/user.js";
import type { Actor } from "../../../platform/actor.js";
import { DAY, fromNow } from "../../../platform/clock.js";
import { lockUntilCommit, onlyRow, sql } from "../../../platform/database/sql.js";
import { found, refuse } from "../../../platform/errors.js";
import type { Parts } from "../../../platform/parts.js";
import { numberSetting } from "../../../platform/settings/setting.js";
import { line, validate } from "../../../platform/validation.js";
import { mayCreateWeblog } from "../../who-may-create.js";
import { createOwnWeblog, freeHandles } from "../roster/own-weblogs.js";
import { addTeamMember } from "../team-members.js";
import type { Team, TeamRole } from "../team.js";

// Accounts that come about by a roster, a join code or an invitation, whether or not the site takes registrations.

export const mostAccounts = numberSetting("newcomers.mostAccounts", "newcomers", 1000, [0, 1_000_000]);

/**
 * Whose allowance an actor draws on. Those who came in through someone share that person's, so that nobody gets more
 * by making accounts for themselves. Global admins need none.
 */
export async function sponsorOf(parts: Parts, actor: Actor): Promise<number | null> {
  if (actor.isAdmin || actor.id === null) return null;
  return found(await findUserById(parts, actor.id)).sponsorId ?? actor.id;
}

export async function accountsLeft(parts: Parts, sponsorId: number | null): Promise<number> {
  if (sponsorId === null) return Infinity;
  const { count } = onlyRow(
    await sql<{ count: number }>(
      parts.db,
      "select count(*) from users where sponsor_id = $1 and created_at > $2",
      [sponsorId, fromNow(parts.clock, -30 * DAY)],
    ),
  );
  return Math.max(0, parts.settings.get(mostAccounts) - count);
}

/** The allowance then stays as it is until the transaction ends. Take it before any team. */
export async function lockAllowance(tx: Parts, sponsorId: number | null): Promise<void> {
  if (sponsorId !== null) await lockUntilCommit(tx.db, `accounts made by ${sponsorId}`);
}

const ownFields = newUser
  .pick({ username: true, locale: true, timeZone: true })
  .extend({ fullName: line(100).min(1) });

export type Newcomer = z.output<typeof ownFields> & { passwordHash: string; email?: string };

/** What someone typed to make their own account. It is slow, so it comes before the transaction. */
export async function readNewcomer(input: unknown): Promise<Newcomer> {
  const fields = validate(ownFields, input);
  return { ...fields, passwordHash: await hashPassword(repeatedPassword(input)) };
}

/** Makes their account, from the allowance of whoever asked them in. */
export async function addNewcomer(tx: Parts, inviter: Actor, newcomer: Newcomer, team?: Team): Promise<User> {
  const sponsorId = await sponsorOf(tx, inviter);
  await lockAllowance(tx, sponsorId);
  if ((await accountsLeft(tx, sponsorId)) === 0) throw refuse("conflict", "joining.noAccountsLeft");
  const user = await insertUser(tx, { ...newcomer, sponsorId, madeByTeamId: team?.id ?? null });
  await recordAudit(tx, inviter, "userCreated", { username: user.username });
  return user;
}

export interface Welcome {
  inviter: Actor;
  role: TeamRole;
  /** Only for an account that has just been made. */
  givesWeblog: boolean;
}

/** For a team that is locked, and a user who is not in it. */
export async function bringIntoTeam(
  tx: Parts,
  team: Team,
  user: User,
  { inviter, role, givesWeblog }: Welcome,
): Promise<void> {
  await addTeamMember(tx, team, user.id, role);
  await recordAudit(tx, user, "teamJoined", { team: team.name });
  if (!givesWeblog || !(await mayCreateWeblog(tx, inviter))) return;
  const handleFor = await freeHandles(tx, [user.username]);
  await createOwnWeblog(tx, user, handleFor(user.username), team);
}
