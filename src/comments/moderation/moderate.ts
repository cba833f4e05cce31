import type { Knex } from "knex";
import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { mayAsMember, requireGlobalAdmin, requirePermission, type Actor } from "../../platform/actor.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { flag, listOf, rowId, validate, wholeNumber } from "../../platform/validation.js";
import type { CommentStatus } from "../comment.js";
import { mailAboutWaiting, mailReplies } from "../notify.js";
import { lockEntries, showChanges } from "../store.js";
import { filterFields, matchingComments, type CommentList } from "./filter.js";

const request = filterFields.extend({
  action: z.enum(["approve", "hold", "spam", "notSpam", "delete"]),
  ids: listOf(rowId).default([]),
  /** Every comment that the filter lets through, on whichever page. */
  all: flag.default(false),
  /** The newest revision that the moderator's page knew of. */
  seen: wholeNumber(0, Number.MAX_SAFE_INTEGER),
});

type Action = z.output<typeof request>["action"];

const statusAfter = {
  approve: "approved",
  hold: "pending",
  spam: "spam",
  notSpam: "pending",
} satisfies Record<Exclude<Action, "delete">, CommentStatus>;

export interface Moderated {
  action: Action;
  count: number;
  /** Those left alone because they arrived or changed after the page was made. */
  unseen: number;
}

/** Changes or deletes comments. What shows on a weblog is for its own bloggers to approve, not the site's admins. */
export function moderateComments(
  parts: Parts,
  actor: Actor,
  list: CommentList,
  input: unknown,
): Promise<Moderated> {
  const { weblog } = list;
  if (weblog) requirePermission(actor, weblog, "moderate");
  else requireGlobalAdmin(actor);
  const { action, ids, all, seen, ...filter } = validate(request, input);
  if (!weblog && action === "approve") throw refuse("forbidden", "comments.cannotApprove");
  if (!all && ids.length === 0) throw refuse("invalid", "comments.noneChosen");

  return inTransaction(parts, async (tx) => {
    const chosen = (): Knex.QueryBuilder =>
      all ? matchingComments(tx, list, filter) : matchingComments(tx, list, {}).whereIn("c.id", ids);
    const entries = (await chosen().distinct("c.entryId")) as { entryId: number }[];
    const entryIds = entries.map(({ entryId }) => entryId);
    await lockEntries(tx, entryIds);
    const [{ count: unseen }] = (await chosen().where("c.revision", ">", seen).count()) as [
      { count: number },
    ];

    const known = chosen().where("c.revision", "<=", seen).whereRaw("c.entry_id = any(?)", [entryIds]);
    if (action === "notSpam") known.where("c.status", "spam");
    if (action === "delete") known.delete();
    else
      known
        .whereNot("c.status", statusAfter[action])
        .update({ status: statusAfter[action], caughtBy: null, revision: tx.db.raw("default") });
    const changed = ((await known.returning("c.id")) as { id: number }[]).map(({ id }) => id);

    const count = changed.length;
    if (count > 0) await showChanges(tx, entryIds);
    if (weblog && action === "approve") await mailReplies(tx, weblog, changed);
    const isByMember = weblog && mayAsMember(actor, weblog, "moderate");
    if (!isByMember && (action === "hold" || action === "notSpam")) await mailAboutWaiting(tx, changed);
    if (!weblog && count > 0) await recordAudit(tx, actor, "commentsModerated", { action, count });
    return { action, count, unseen };
  });
}
