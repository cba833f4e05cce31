import { z } from "zod";
import { recordAudit } from "../../../accounts/audit.js";
import { limits } from "../../../accounts/limits.js";
import { plainSecret, typableSecret } from "../../../accounts/passwords.js";
import { allowedDomains, requireAllowedDomain } from "../../../accounts/registration-settings.js";
import { takesPasswords } from "../../../accounts/sign-on/settings.js";
import { findUserById, loadActor, type User } from "../../../accounts/user.js";
import type { UserActor } from "../../../platform/actor.js";
import { DAY, fromNow } from "../../../platform/clock.js";
import { inTransaction } from "../../../platform/database/transaction.js";
import { found, invalidField, refuse } from "../../../platform/errors.js";
import { canSendMail } from "../../../platform/mail/mail-queue.js";
import type { Parts } from "../../../platform/parts.js";
import { clientOf, countAttempt, limitGuesses, type Counter } from "../../../platform/rate-limit.js";
import { choiceSetting } from "../../../platform/settings/setting.js";
import { emailAddress, flag, validate, wholeNumber } from "../../../platform/validation.js";
import { findTeam, lockTeam, refuseIfArchived, requireLeader, roleInTeam, type Team } from "../team.js";
import { addMailInvitation, listMailInvitations, mayAdmit } from "./mail-invitations.js";
import { addNewcomer, bringIntoTeam, readNewcomer } from "./newcomers.js";

export const joinRule = choiceSetting("newcomers.joinCodes", "newcomers", "newcomers", [
  "off",
  "users",
  "newcomers",
]);

interface JoinCode {
  teamId: number;
  /** Without its hyphens. */
  code: string;
  givesWeblog: boolean;
  inviterId: number;
  expiresAt: Date;
}

export interface OpenCode extends JoinCode {
  team: Team;
  inviter: UserActor;
}

/** A code holds only while whoever made it could make it again. */
export async function findJoinCode(
  parts: Parts,
  key: { teamId: number } | { code: string },
): Promise<OpenCode | undefined> {
  if (parts.settings.get(joinRule) === "off") return undefined;
  const row = await parts
    .db<JoinCode>("joinCodes")
    .where(key)
    .where("expiresAt", ">", parts.clock.now())
    .first();
  if (!row) return undefined;
  const team = found(await findTeam(parts, row.teamId));
  const inviter = await loadActor(parts, row.inviterId);
  return inviter && (await mayAdmit(parts, inviter, { team })) ? { ...row, team, inviter } : undefined;
}

const wishes = z.object({ days: wholeNumber(1, 365).default(14), givesWeblog: flag.default(false) });

/** It takes the place of the team's earlier code. */
export async function makeJoinCode(
  parts: Parts,
  actor: UserActor,
  team: Team,
  input: unknown,
): Promise<void> {
  if (parts.settings.get(joinRule) === "off") throw refuse("forbidden", "common.forbidden");
  const { days, givesWeblog } = validate(wishes, input);
  await inTransaction(parts, async (tx) => {
    await revoke(tx, actor, team);
    refuseIfArchived(await lockTeam(tx, team));
    const code = plainSecret(typableSecret(3));
    const expiresAt = fromNow(tx.clock, days * DAY);
    await tx.db("joinCodes").insert({ teamId: team.id, code, givesWeblog, inviterId: actor.id, expiresAt });
    await recordAudit(tx, actor, "joinCodeMade", { team: team.name });
  });
}

export const revokeJoinCode = (parts: Parts, actor: UserActor, team: Team): Promise<void> =>
  inTransaction(parts, async (tx) => {
    await revoke(tx, actor, team);
    await recordAudit(tx, actor, "joinCodeRevoked", { team: team.name });
  });

async function revoke(tx: Parts, actor: UserActor, team: Team): Promise<void> {
  await requireLeader(tx, actor, await lockTeam(tx, team));
  await tx.db("joinCodes").where({ teamId: team.id }).delete();
  await tx.db("mailInvitations").where({ teamId: team.id, isByCode: true }).delete();
}

/** The code that someone typed. Wrong ones are limited like wrong passwords, but apart from them. */
export async function checkJoinCode(
  parts: Parts,
  address: string | undefined,
  typed: unknown,
): Promise<OpenCode> {
  const counter: Counter = [limits.guessesFromAddress.of(parts), `join codes ${clientOf(address)}`];
  const open = await limitGuesses(parts, [counter], () =>
    findJoinCode(parts, { code: plainSecret(String(typed)) }),
  );
  if (!open) throw invalidField("code", "joining.wrongCode");
  return open;
}

/** How someone without an account gets one by a code. Where their address matters, a mailed link must prove it. */
export function wayForNewcomers(parts: Parts): "form" | "mail" | undefined {
  if (parts.settings.get(joinRule) !== "newcomers" || !takesPasswords(parts)) return undefined;
  if (allowedDomains(parts).length === 0) return "form";
  return canSendMail(parts) ? "mail" : undefined;
}

/** The team, held so that the code is not revoked before the transaction ends. */
async function lockByCode(tx: Parts, { team, code }: OpenCode): Promise<Team> {
  const locked = await lockTeam(tx, team);
  if (!(await findJoinCode(tx, { code }))) throw refuse("conflict", "joining.wrongCode");
  return locked;
}

export const joinWithAccount = (parts: Parts, actor: UserActor, open: OpenCode): Promise<void> =>
  inTransaction(parts, async (tx) => {
    const team = await lockByCode(tx, open);
    if (await roleInTeam(tx, team, actor.id)) return;
    const user = found(await findUserById(tx, actor.id));
    await bringIntoTeam(tx, team, user, { inviter: open.inviter, role: "member", givesWeblog: false });
  });

// Each class of a school has its own count, as all of them may join in one lesson.
const countSignUp = (parts: Parts, { team }: OpenCode, address: string | undefined): Promise<void> =>
  countAttempt(parts, limits.signUps.of(parts), `team ${team.id} ${clientOf(address)}`);

export async function joinAsNewcomer(
  parts: Parts,
  open: OpenCode,
  address: string | undefined,
  input: unknown,
): Promise<User> {
  if (wayForNewcomers(parts) !== "form") throw refuse("forbidden", "joining.needsAccount");
  await countSignUp(parts, open, address);
  const newcomer = await readNewcomer(input);
  return inTransaction(parts, async (tx) => {
    const user = await addNewcomer(tx, open.inviter, newcomer, open.team);
    await bringIntoTeam(tx, await lockByCode(tx, open), user, { ...open, role: "member" });
    return user;
  });
}

const linksToOneAddress = { name: "join links", attempts: 5, minutes: 60 };

/** Mails a newcomer an invitation to the team, and gives the address. */
export async function askForInvitation(
  parts: Parts,
  open: OpenCode,
  address: string | undefined,
  input: unknown,
): Promise<string> {
  if (wayForNewcomers(parts) !== "mail") throw refuse("forbidden", "joining.needsAccount");
  const { email } = validate(z.object({ email: emailAddress }), input);
  requireAllowedDomain(parts, email);
  await countSignUp(parts, open, address);
  await countAttempt(parts, linksToOneAddress, email.toLowerCase());
  const { inviter, givesWeblog } = open;
  await inTransaction(parts, async (tx) => {
    const place = { team: await lockByCode(tx, open) };
    // One that a leader sent may give more, and is not a stranger's to replace.
    const sent = await listMailInvitations(tx, place);
    if (sent.some((each) => !each.isByCode && each.email.toLowerCase() === email.toLowerCase())) return;
    await addMailInvitation(tx, inviter, place, { email, role: "member", isByCode: true, givesWeblog });
  });
  return email;
}
