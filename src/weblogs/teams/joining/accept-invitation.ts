import { recordAudit } from "../../../accounts/audit.js";
import { fastHash } from "../../../accounts/passwords.js";
import { foreignDomain } from "../../../accounts/registration-settings.js";
import { takesPasswords } from "../../../accounts/sign-on/settings.js";
import { findUser, findUserById, loadActor, type User } from "../../../accounts/user.js";
import type { UserActor } from "../../../platform/actor.js";
import { inTransaction } from "../../../platform/database/transaction.js";
import { found, refuse } from "../../../platform/errors.js";
import type { Parts } from "../../../platform/parts.js";
import { changingMembers } from "../../members/membership.js";
import { findWeblogById } from "../../weblog.js";
import { findTeam, lockTeam, refuseIfArchived, roleInTeam, type TeamRole } from "../team.js";
import { joinRule } from "./join-codes.js";
import { mayAdmit, mayInviteNewcomers, type MailInvitation, type Place } from "./mail-invitations.js";
import { addNewcomer, bringIntoTeam, readNewcomer } from "./newcomers.js";

export interface OpenInvitation extends MailInvitation {
  place: Place;
  inviter: UserActor;
}

/** By the token of its link, or by its id for the user on whose Main Menu it shows. */
export type InvitationKey = { token: string } | { id: number; userId: number };

/** An invitation holds only while whoever sent it could send it again. */
export async function findInvitation(parts: Parts, key: InvitationKey): Promise<OpenInvitation | undefined> {
  const invitation = await parts
    .db<MailInvitation>("mailInvitations")
    .where("token" in key ? { hash: fastHash(key.token) } : key)
    .where("expiresAt", ">", parts.clock.now())
    .first();
  if (!invitation) return undefined;
  const { teamId, weblogId, inviterId } = invitation;
  const place = teamId
    ? { team: found(await findTeam(parts, teamId)) }
    : { weblog: found(await findWeblogById(parts, found(weblogId))) };
  const inviter = await loadActor(parts, inviterId);
  return inviter && (await mayAdmit(parts, inviter, place)) ? { ...invitation, place, inviter } : undefined;
}

export async function mayMakeAccount(parts: Parts, invitation: OpenInvitation): Promise<boolean> {
  const { inviter, place, email, isByCode } = invitation;
  if (!takesPasswords(parts) || (await findUser(parts, email))) return false;
  if (isByCode) return parts.settings.get(joinRule) === "newcomers" && !foreignDomain(parts, email);
  return mayInviteNewcomers(parts, inviter, place) && (inviter.isAdmin || !foreignDomain(parts, email));
}

/** Of two requests with one link, only the first gets it. */
async function takeInvitation(tx: Parts, key: InvitationKey): Promise<OpenInvitation> {
  const invitation = await findInvitation(tx, key);
  if (!invitation || (await tx.db("mailInvitations").where({ id: invitation.id }).delete()) === 0)
    throw refuse("conflict", "members.invitationGone");
  return invitation;
}

export function answerWithAccount(
  parts: Parts,
  actor: UserActor,
  key: InvitationKey,
  accepts: boolean,
): Promise<Place> {
  return inTransaction(parts, async (tx) => {
    const invitation = await takeInvitation(tx, key);
    if (accepts)
      await enter(tx, { ...invitation, givesWeblog: false }, found(await findUserById(tx, actor.id)));
    return invitation.place;
  });
}

/** The link proves the address, which becomes the new account's. */
export async function acceptAsNewcomer(
  parts: Parts,
  token: string,
  input: unknown,
): Promise<{ user: User; place: Place }> {
  if (!(await findInvitation(parts, { token }))) throw refuse("conflict", "members.invitationGone");
  const newcomer = await readNewcomer(input);
  return inTransaction(parts, async (tx) => {
    const invitation = await takeInvitation(tx, { token });
    const { inviter, place, email } = invitation;
    if (!(await mayMakeAccount(tx, invitation))) throw refuse("forbidden", "joining.needsAccount");
    const user = await addNewcomer(tx, inviter, { ...newcomer, email }, place.team);
    await enter(tx, invitation, user);
    return { user, place };
  });
}

/** Someone who is a member already keeps the role that they have. */
async function enter(tx: Parts, invitation: OpenInvitation, user: User): Promise<void> {
  const { place, role, email } = invitation;
  if (place.team) {
    const team = await lockTeam(tx, place.team);
    refuseIfArchived(team);
    await tx
      .db("rosterPeople")
      .insert({ userId: user.id, teamId: team.id, name: "", email: email.toLowerCase() });
    if (!(await roleInTeam(tx, team, user.id)))
      await bringIntoTeam(tx, team, user, { ...invitation, role: role as TeamRole });
    return;
  }
  await changingMembers(tx, place.weblog, async (_tx, members) => {
    if (members.some(({ id }) => id === user.id)) return;
    const key = { weblogId: place.weblog.id, userId: user.id };
    await tx.db("invitations").where(key).delete();
    await tx.db("members").insert({ ...key, role });
    await recordAudit(tx, user, "joined", { handle: place.weblog.handle, role });
  });
}
