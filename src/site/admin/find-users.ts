import { hasName, namePatterns } from "../../accounts/find-people.js";
import type { User } from "../../accounts/user.js";
import { literalPattern, sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";

export const userStates = new Map([
  ["waiting", "awaiting is not null"],
  ["new", "password_hash is null and vouched_at is null"],
  ["admins", "is_admin"],
  ["disabled", "disabled"],
]);

export type ListedUser = Pick<
  User,
  "id" | "username" | "fullName" | "email" | "isAdmin" | "disabled" | "awaiting" | "createdAt"
> & { hasPassword: boolean };

const IN_TEAM = `id in (select user_id from team_members m join teams t on t.id = m.team_id where lower(t.name) = lower($5))`;

/** By any word of a name, the start of an address, or the whole name of a team. */
export const findUsers = (
  parts: Parts,
  { q = "", state = "" }: Record<string, string | undefined>,
  { offset, limit }: { offset: number; limit: number },
): Promise<ListedUser[]> =>
  sql(
    parts.db,
    `select id, username, full_name, email, is_admin, disabled, awaiting, created_at,
       password_hash is not null or vouched_at is not null as has_password from users u
     where (lower(email) like lower($1) or ${hasName("$4")} or ${IN_TEAM}) and ${userStates.get(state) ?? "true"}
     order by lower(username) offset $2 limit $3`,
    [`${literalPattern(q.trim())}%`, offset, limit, namePatterns(q), q.trim()],
  );
