import { z } from "zod";
import { DAYS_TO_BEGIN } from "../../../accounts/account-links.js";
import { recordAudit } from "../../../accounts/audit.js";
import { limits } from "../../../accounts/limits.js";
import { fastHash } from "../../../accounts/passwords.js";
import { registrationMode, requireAllowedDomain } from "../../../accounts/registration-settings.js";
import { may, roles, type Actor, type GivenRole, type UserActor } from "../../../platform/actor.js";
import { DAY, fromNow } from "../../../platform/clock.js";
import { inTransaction } from "../../../platform/database/transaction.js";
import { forbidden, invalidField, refuse } from "../../../platform/errors.js";
import { queueLetter } from "../../../platform/mail/letters.js";
import { canSendMail } from "../../../platform/mail/mail-queue.js";
import type { Parts } from "../../../platform/parts.js";
import { countAttempt } from "../../../platform/rate-limit.js";
import { randomToken } from "../../../platform/secrets.js";
import { choiceSetting } from "../../../platform/settings/setting.js";
import { emailAddress, validate } from "../../../platform/validation.js";
import { isInUse } from "../../readers.js";
import type { Weblog } from "../../weblog.js";
import { isArchived, roleInTeam, teamRoles, type Team, type TeamRole } from "../team.js";
import { sponsorOf } from "./newcomers.js";

// An invitation goes to an address, and never says whether an account has it. Whoever reads the mail may accept.

export const mailInviters = choiceSetting("newcomers.whoMayInvite", "newcomers", "leaders", [
  "admins",
  "leaders",
  "everyone",
]);

export interface MailInvitation {
  id: number;
  hash: string;
  email: string;
  weblogId: number | null;
  teamId: number | null;
  role: GivenRole | TeamRole;
  /** Whether its recipient asked for it, with a join code. */
  isByCode: boolean;
  givesWeblog: boolean;
  inviterId: number;
  /** On a site without mail, the account on whose Main Menu it shows. */
  userId: number | null;
  expiresAt: Date;
}

/** What someone is invited to. */
export type Place = { weblog: Weblog; team?: undefined } | { team: Team; weblog?: undefined };

export const nameOf = (place: Place): string => (place.team ?? place.weblog).name;

const keyOf = ({ weblog, team }: Place): Partial<MailInvitation> =>
  team ? { teamId: team.id } : { weblogId: weblog.id };

export async function mayAdmit(parts: Parts, actor: Actor, { weblog, team }: Place): Promise<boolean> {
  if (weblog) return isInUse(weblog) && may(actor, weblog, "admit");
  return !isArchived(team) && (actor.isAdmin || (await roleInTeam(parts, team, actor.id)) === "leader");
}

/** For an actor who may admit people there: whether they may also bring in someone who has no account. */
export function mayInviteNewcomers(parts: Parts, actor: Actor, { weblog }: Place): boolean {
  const who = parts.settings.get(mailInviters);
  if (actor.isAdmin || who !== "leaders") return actor.isAdmin || who === "everyone";
  // Where anyone may register, an invitation lets in nobody who could not come anyway.
  return !weblog || may(actor, weblog, "lead") || ["open", "confirmation"].includes(registrationMode(parts));
}

export const offersMailInvitations = (parts: Parts, actor: Actor, place: Place): boolean =>
  canSendMail(parts) && mayInviteNewcomers(parts, actor, place);

/** `input.username` is the address, as the form has one field for both. Inviting it again replaces the link. */
export async function inviteByMail(
  parts: Parts,
  actor: UserActor,
  place: Place,
  input: unknown,
): Promise<string> {
  if (!(await mayAdmit(parts, actor, place))) throw forbidden();
  if (!offersMailInvitations(parts, actor, place)) throw invalidField("username", "members.notByAddress");
  const shape = z.object({ username: emailAddress, role: z.enum(place.team ? teamRoles : roles) });
  const { username: email, role } = validate(shape, input);
  if (!actor.isAdmin) requireAllowedDomain(parts, email, "username");
  await countAttempt(
    parts,
    limits.invitations.of(parts),
    `by mail ${(await sponsorOf(parts, actor)) ?? actor.id}`,
  );
  await inTransaction(parts, (tx) => addMailInvitation(tx, actor, place, { email, role }));
  return email;
}

export async function addMailInvitation(
  tx: Parts,
  inviter: UserActor,
  place: Place,
  fields: Pick<MailInvitation, "email" | "role"> & Partial<MailInvitation>,
): Promise<void> {
  const { email, role } = fields;
  const token = randomToken();
  const key = keyOf(place);
  await tx.db("mailInvitations").where(key).whereRaw("lower(email) = lower(?)", [email]).delete();
  const expiresAt = fromNow(tx.clock, DAYS_TO_BEGIN * DAY);
  const added = await tx
    .db("mailInvitations")
    .insert({ ...key, ...fields, hash: fastHash(token), inviterId: inviter.id, expiresAt })
    .onConflict()
    .ignore()
    .returning("id");
  // Someone else invited the same address in this very moment.
  if (added.length === 0) return;
  await recordAudit(tx, inviter, "invitedByMail", { email, name: nameOf(place) });
  const t = tx.catalogue.translator(inviter.locale);
  await queueLetter(tx, { email, locale: inviter.locale, disabled: false }, "invitedByMail", {
    inviter: inviter.fullName,
    name: nameOf(place),
    role: t(roleLabel(place, role)),
    days: DAYS_TO_BEGIN,
    url: tx.urls.absolute(tx.urls.path(`/register/invitation/${token}`)),
  });
}

/** A message key. */
export const roleLabel = ({ team }: Place, role: MailInvitation["role"]): string =>
  team ? `teams.role.${role}` : `role.${role}`;

export const listMailInvitations = (parts: Parts, place: Place): Promise<MailInvitation[]> =>
  parts
    .db<MailInvitation>("mailInvitations")
    .where(keyOf(place))
    .where("expiresAt", ">", parts.clock.now())
    .orderByRaw("lower(email)");

/** The caller's gate has made sure that the actor may. */
export async function withdrawMailInvitation(parts: Parts, place: Place, id: number): Promise<void> {
  if (
    (await parts
      .db("mailInvitations")
      .where({ id, ...keyOf(place) })
      .delete()) === 0
  )
    throw refuse("conflict", "members.invitationGone");
}
