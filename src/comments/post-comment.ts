import { z } from "zod";
import { mayAsMember, type UserActor } from "../platform/actor.js";
import { fromNow, MINUTE } from "../platform/clock.js";
import { onlyRow, prepared } from "../platform/database/sql.js";
import { inTransactionOf } from "../platform/database/transaction.js";
import { forbidden, invalidField, notFound, refuse } from "../platform/errors.js";
import { plainText } from "../platform/html/plain-text.js";
import type { Parts } from "../platform/parts.js";
import { clientOf, countAttempt, forgiveAttempt } from "../platform/rate-limit.js";
import {
  emailAddress,
  flag,
  isWebUrl,
  line,
  longText,
  orNone,
  rowId,
  validate,
} from "../platform/validation.js";
import { postingLimit } from "../spam/check-spam.js";
import { mayRead } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { LARGEST_COMMENT, type Comment } from "./comment.js";
import { formatComment } from "./format-comment.js";
import { mailAboutComment } from "./notify.js";
import { commentsByAccount, takesComments, type CommentedEntry } from "./openness.js";
import { screenComment } from "./screen-comment.js";
import { escapeCommentHtml } from "./settings.js";
import { addComment, lockEntries, newCommentIds, type NewComment } from "./store.js";

const REPEATS_WITHIN = 10 * MINUTE;

const memberFields = z.object({
  content: longText(LARGEST_COMMENT).refine((text) => text.trim() !== "", { error: "invalid.required" }),
  parentId: orNone(rowId).default(null),
});

const readerFields = memberFields.extend({
  name: line(100).min(1),
  email: line(254).pipe(z.literal("").or(emailAddress)).default(""),
  url: line(2000)
    .overwrite((url) => (/^[^\s:/]+\.[^\s:]+$/.test(url) ? `https://${url}` : url))
    .refine((url) => url === "" || isWebUrl(url), { error: "invalid.url" })
    .default(""),
  notify: flag.default(false),
  /** The trap: no person sees this field. */
  subject: z.unknown().optional(),
});

type Posted = Pick<Comment, "id" | "status">;

type Text = Pick<Comment, "content" | "isHtml" | "contentHtml">;

function textOf(parts: Parts, weblog: Weblog, entry: CommentedEntry, content: string): Text {
  if (!takesComments(parts, weblog, entry)) throw refuse("forbidden", "weblog.commentsClosed");
  const isHtml = !parts.settings.get(escapeCommentHtml);
  const contentHtml = formatComment(parts, content, isHtml);
  if (!plainText(contentHtml, 1)) throw invalidField("content", "comments.noWords");
  return { content, isHtml, contentHtml };
}

/** How a comment's text would look. */
export const previewComment = (parts: Parts, weblog: Weblog, entry: CommentedEntry, input: unknown): string =>
  textOf(parts, weblog, entry, validate(memberFields, input).content).contentHtml;

/** A reader's comment, sent from `address`. It speaks for nobody, whoever is logged in. */
export async function postComment(
  parts: Parts,
  weblog: Weblog,
  entry: CommentedEntry,
  input: unknown,
  address: string | undefined,
  loggedIn?: UserActor,
): Promise<Posted> {
  const { content, parentId, notify, subject, ...writer } = validate(readerFields, input);
  if (notify && !writer.email) throw invalidField("email", "comments.emailNeeded");
  const fields = { ...writer, ...textOf(parts, weblog, entry, content), mailReplies: notify };
  const limit = postingLimit(parts, "comment");
  // A whole class may be behind one address.
  const client = loggedIn ? `user ${loggedIn.id}` : clientOf(address);
  await countAttempt(parts, limit, client);
  const verdict = await screenComment(parts, weblog, fields, subject ? { check: "trap" } : undefined);
  const { comment, isRepeat } = await saveOnce(parts, weblog, entry, { ...fields, ...verdict }, parentId);
  if (isRepeat) await forgiveAttempt(parts, limit, client);
  return comment;
}

/**
 * A comment under the name of an account. That of one of the weblog's writers carries the Member mark, and is neither
 * checked nor held unless a team's rule says so. Being a global admin does not earn that.
 */
export async function postMemberComment(
  parts: Parts,
  actor: UserActor,
  weblog: Weblog,
  entry: CommentedEntry,
  input: unknown,
): Promise<Posted> {
  if (!mayRead(parts, actor, weblog) || !commentsByAccount(parts, actor, weblog)) throw forbidden();
  const { content, parentId } = validate(memberFields, input);
  const account = mayAsMember(actor, weblog, "comment") ? { memberId: actor.id } : { readerId: actor.id };
  const fields = {
    ...account,
    name: actor.fullName,
    url: "",
    mailReplies: true,
    ...textOf(parts, weblog, entry, content),
  };
  const isTrusted = mayAsMember(actor, weblog, "commentAtOnce");
  if (!isTrusted) await countAttempt(parts, postingLimit(parts, "comment"), `user ${actor.id}`);
  const verdict = isTrusted
    ? { status: "approved" as const, caughtBy: null }
    : await screenComment(parts, weblog, fields);
  return (await saveOnce(parts, weblog, entry, { ...fields, ...verdict }, parentId)).comment;
}

function saveOnce(
  parts: Parts,
  weblog: Weblog,
  entry: CommentedEntry,
  fields: Omit<NewComment, "weblogId" | "entryId" | "kind">,
  parentId: number | null,
): Promise<{ comment: Posted; isRepeat: boolean }> {
  return inTransactionOf(parts, weblog, async (tx) => {
    const comment = { ...fields, weblogId: weblog.id, entryId: entry.id, kind: "comment" as const };
    if (!(await lockEntries(tx, [entry.id]))) throw notFound();
    const earlier = await findRepeat(tx, comment, parentId);
    if (earlier) return { comment: earlier, isRepeat: true };
    const parent = parentId ? await findParent(tx, comment, parentId) : undefined;
    if (parentId && !parent) throw refuse("conflict", "comments.parentGone");
    const ids = await newCommentIds(tx, 1);
    const added = await addComment(tx, { ...comment, id: onlyRow(ids) }, parent);
    await mailAboutComment(tx, weblog, entry, added);
    return { comment: added, isRepeat: false };
  });
}

/** The same comment, if it was sent a moment ago. */
async function findRepeat(
  tx: Parts,
  comment: NewComment,
  parentId: number | null,
): Promise<Posted | undefined> {
  const { weblogId, entryId, name, content, email = "", memberId, readerId } = comment;
  const [earlier] = await prepared<Posted>(
    tx.db,
    `select id, status from comments
     where weblog_id = $1 and entry_id = $2 and posted_at > $3 and name = $4 and email = $5 and content = $6
       and coalesce(member_id, reader_id) is not distinct from $7 and parent_id is not distinct from $8 limit 1`,
    [
      weblogId,
      entryId,
      fromNow(tx.clock, -REPEATS_WITHIN),
      name,
      email,
      content,
      memberId ?? readerId,
      parentId,
    ],
  );
  return earlier;
}

async function findParent(
  tx: Parts,
  { weblogId, entryId }: NewComment,
  id: number,
): Promise<Pick<Comment, "id" | "place"> | undefined> {
  const [parent] = await prepared<Pick<Comment, "id" | "place">>(
    tx.db,
    "select id, place from comments where weblog_id = $1 and entry_id = $2 and id = $3 and status = 'approved'",
    [weblogId, entryId, id],
  );
  return parent;
}
