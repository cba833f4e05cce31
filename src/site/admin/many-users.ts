import { z } from "zod";
import { approveUser, lockUser, updateUser } from "../../accounts/administer-users.js";
import { resetWithCode, type Slip } from "../../accounts/first-login.js";
import type { User } from "../../accounts/user.js";
import { requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { announceChange } from "../../platform/cache/changes.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { flag, listOf, rowId, validate } from "../../platform/validation.js";
import { deleteWeblog } from "../../weblogs/delete-weblog.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { refuseWithoutHeir, removeUser } from "./delete-user.js";
import { findUsers } from "./find-users.js";

const MOST_AT_ONCE = 2000;

interface Action {
  appliesTo(user: User): boolean;
  run(tx: Parts, actor: Actor, user: User): Promise<unknown>;
}

const actions = {
  approve: {
    appliesTo: ({ awaiting, disabled }) => awaiting !== null && !disabled,
    run: (tx, actor, { id }) => approveUser(tx, actor, id),
  },
  enable: {
    appliesTo: ({ disabled }) => disabled,
    run: (tx, actor, { id }) => updateUser(tx, actor, id, { disabled: false }),
  },
  disable: {
    appliesTo: ({ disabled }) => !disabled,
    run: (tx, actor, { id }) => updateUser(tx, actor, id, { disabled: true }),
  },
  codes: {
    appliesTo: ({ awaiting, disabled }) => !awaiting && !disabled,
    run: (tx, actor, { id }) => resetWithCode(tx, actor, id),
  },
  delete: {
    appliesTo: () => true,
    run: (tx, actor, user) => removeUser(tx, actor, user, { deleteWeblogs: false }).catch(refuseWithoutHeir),
  },
} satisfies Record<string, Action>;

type ActionName = keyof typeof actions;

const wishes = z.object({
  action: z.enum(Object.keys(actions) as ActionName[]),
  ids: listOf(rowId).default([]),
  /** Everyone whom the search finds, on any page. */
  all: flag.default(false),
});

export interface Choice {
  action: ActionName;
  users: User[];
  /** How many were chosen that the action does not apply to. */
  passed: number;
}

/** Whom a form means. Global admins are passed over, so that no slip can shut them all out. */
export async function chosenUsers(
  parts: Parts,
  search: Record<string, string | undefined>,
  input: unknown,
): Promise<Choice> {
  const { action, all, ...wish } = validate(wishes, input);
  const matching = all ? await findUsers(parts, search, { offset: 0, limit: MOST_AT_ONCE + 1 }) : undefined;
  const ids = matching?.map(({ id }) => id) ?? wish.ids;
  if (ids.length === 0) throw refuse("invalid", "admin.many.none");
  if (ids.length > MOST_AT_ONCE) throw refuse("tooLarge", "admin.many.tooMany", { limit: MOST_AT_ONCE });
  const chosen = await parts.db<User>("users").whereIn("id", ids).orderByRaw("lower(username)");
  const users = chosen.filter((user) => !user.isAdmin && actions[action].appliesTo(user));
  return { action, users, passed: ids.length - users.length };
}

/** The weblogs that have no member but these users. */
export const weblogsOfOnly = (parts: Parts, users: User[]): Promise<Weblog[]> =>
  sql(
    parts.db,
    `select * from weblogs w where id in (select weblog_id from members where user_id = any($1))
       and not exists (select from members where weblog_id = w.id and user_id <> all($1)) order by handle`,
    [users.map(({ id }) => id)],
  );

/** Does it for all of them or for none. Gives the slips, if the action makes any. */
export function actOnUsers(parts: Parts, actor: Actor, { action, users }: Choice): Promise<Slip[]> {
  requireGlobalAdmin(actor);
  return inTransaction(parts, async (tx) => {
    const results = [];
    if (action === "delete")
      for (const weblog of await weblogsOfOnly(tx, users)) await deleteWeblog(tx, actor, weblog, weblog);
    for (const { id } of users) {
      const user = await lockUser(tx, id);
      if (user.isAdmin) throw refuse("conflict", "form.conflict");
      results.push(await actions[action].run(tx, actor, user));
    }
    if (action === "delete") await announceChange(tx, "all");
    return action === "codes" ? (results as Slip[]) : [];
  });
}
