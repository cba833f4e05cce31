import { strongerRole, type Role, type UserActor } from "../platform/actor.js";
import { prepared } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { storable } from "../platform/validation.js";
import { lacksTwoFactor } from "./required-two-factor.js";
import { hasLapsed } from "./sign-on/settings.js";

export interface User {
  id: number;
  username: string;
  /** Empty if the account has none. */
  email: string;
  fullName: string;
  locale: string;
  timeZone: string;
  /** Null until its owner has chosen one. */
  passwordHash: string | null;
  /** Of the first-login code, while the account has one. */
  codeHash: string | null;
  codeExpiresAt: Date | null;
  sessionEpoch: number;
  loginsEnded: number;
  isAdmin: boolean;
  disabled: boolean;
  /** What a new account needs before its first login. */
  awaiting: "confirmation" | "approval" | null;
  /** Set while two-factor login is on. */
  totpSecret: string | null;
  totpPeriod: number;
  recoveryHashes: string[];
  /** The team whose roster or join link made the account. */
  madeByTeamId: number | null;
  /** The user against whose allowance this account was made. */
  sponsorId: number | null;
  /** When a provider last stood up for them. Null for an account that is linked to none. */
  vouchedAt: Date | null;
  isAdminByGroup: boolean;
  createdAt: Date;
}

export type LoggedInUser = UserActor & Pick<User, "sessionEpoch">;

export const findUserById = (parts: Parts, id: number): Promise<User | undefined> =>
  parts.db<User>("users").where({ id }).first();

/** By user name or email address, in any letter case. */
export function findUser(parts: Parts, nameOrEmail: string): Promise<User | undefined> {
  const column = nameOrEmail.includes("@") ? "email" : "username";
  return parts
    .db<User>("users")
    .whereRaw("lower(??) = lower(?) and ?? <> ''", [column, storable(nameOrEmail).trim(), column])
    .first();
}

/** Never by address, which would tell whoever asks whose it is. */
export const findUserByName = async (parts: Parts, username: string): Promise<User | undefined> =>
  username.includes("@") ? undefined : findUser(parts, username);

export const hasUsers = async (parts: Parts): Promise<boolean> =>
  Boolean(await parts.db("users").first("id"));

/** SQL for the users, as `u`, who can log in. */
export const IS_ACTIVE = "not u.disabled and u.awaiting is null";

export const activeAdmins = (parts: Parts): Promise<User[]> =>
  parts.db<User>("users as u").where({ isAdmin: true }).whereRaw(IS_ACTIVE);

/** What `actorFrom` needs, for users as `u`. Roles come as lists of weblogs, since a team may have a thousand. */
export const ACTOR_COLUMNS = `u.id, u.username, u.full_name, u.locale, u.time_zone, u.is_admin, u.session_epoch,
  u.logins_ended, u.keys_ended, u.totp_secret, u.vouched_at, (select json_object_agg(role, ids) from (
    select role, array_agg(weblog_id) as ids from weblog_roles where user_id = u.id group by role) r) as roles`;

export type ActorRow = Omit<LoggedInUser, "roles"> &
  Pick<User, "totpSecret" | "vouchedAt"> & { roles: Record<Role, number[]> | null };

/** Nothing for a user who lacks a second factor that the site requires, or for whom no provider vouches any more. */
export function actorFrom(
  parts: Parts,
  { totpSecret, vouchedAt, ...row }: ActorRow,
): LoggedInUser | undefined {
  if (lacksTwoFactor(parts, { isAdmin: row.isAdmin, totpSecret }) || hasLapsed(parts, { vouchedAt }))
    return undefined;
  const roles = new Map<number, Role>();
  for (const [role, ids] of Object.entries(row.roles ?? {}))
    for (const id of ids) roles.set(id, strongerRole(roles.get(id), role as Role));
  return { ...row, roles };
}

/** A user with their roles, unless they are disabled or not yet let in. */
export async function loadActor(parts: Parts, id: number): Promise<LoggedInUser | undefined> {
  const text = `select ${ACTOR_COLUMNS} from users u where id = $1 and ${IS_ACTIVE}`;
  const [row] = await prepared<ActorRow>(parts.db, text, [id]);
  return row && actorFrom(parts, row);
}
