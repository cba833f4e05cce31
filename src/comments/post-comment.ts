import { z } from "zod";
import type { UserActor } from "../platform/actor.js";
import { fromNow, MINUTE } from "../platform/clock.js";
import { inTransaction } from "../platform/database/transaction.js";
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
import type { Weblog } from "../weblogs/weblog.js";
import { LARGEST_COMMENT, type Comment } from "./comment.js";
import { formatComment } from "./format-comment.js";
import { mailAboutComment } from "./notify.js";
import { takesComments, type CommentedEntry } from "./openness.js";
import { screenComment } from "./screen-comment.js";
import { escapeCommentHtml } from "./settings.js";
import { addComment, lockEntries, type NewComment } from "./store.js";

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
): Promise<Comment> {
  const { content, parentId, notify, subject, ...writer } = validate(readerFields, input);
  if (notify && !writer.email) throw invalidField("email", "comments.emailNeeded");
  const fields = { ...writer, ...textOf(parts, weblog, entry, content), mailReplies: notify };
  const [limit, client] = [postingLimit(parts, "comment"), clientOf(address)];
  await countAttempt(parts, limit, client);
  const verdict = await screenComment(parts, weblog, fields, subject ? { check: "trap" } : undefined);
  const { comment, isRepeat } = await saveOnce(parts, weblog, entry, { ...fields, ...verdict }, parentId);
  if (isRepeat) await forgiveAttempt(parts, limit, client);
  return comment;
}

/** A comment that carries the members' mark, and is neither checked nor held. Being a global admin does not earn it. */
export async function postMemberComment(
  parts: Parts,
  actor: UserActor,
  weblog: Weblog,
  entry: CommentedEntry,
  input: unknown,
): Promise<Comment> {
  if (!actor.roles.has(weblog.id)) throw forbidden();
  const { content, parentId } = validate(memberFields, input);
  const writer = { memberId: actor.id, name: actor.fullName, url: "", mailReplies: true };
  const fields = {
    ...writer,
    ...textOf(parts, weblog, entry, content),
    status: "approved" as const,
    caughtBy: null,
  };
  return (await saveOnce(parts, weblog, entry, fields, parentId)).comment;
}

function saveOnce(
  parts: Parts,
  weblog: Weblog,
  entry: CommentedEntry,
  fields: Omit<NewComment, "weblogId" | "entryId" | "kind">,
  parentId: number | null,
): Promise<{ comment: Comment; isRepeat: boolean }> {
  return inTransaction(parts, async (tx) => {
    if (!(await lockEntries(tx, [entry.id]))) throw notFound();
    const within = { weblogId: weblog.id, entryId: entry.id };
    const { name, content, email = "", memberId = null } = fields;
    const earlier = await tx
      .db<Comment>("comments")
      .where({ ...within, name, email, memberId, parentId, content })
      .where("postedAt", ">", fromNow(tx.clock, -REPEATS_WITHIN))
      .first();
    if (earlier) return { comment: earlier, isRepeat: true };

    const parent = parentId
      ? await tx
          .db<Comment>("comments")
          .where({ ...within, id: parentId, status: "approved" })
          .first()
      : undefined;
    if (parentId && !parent) throw refuse("conflict", "comments.parentGone");
    const comment = await addComment(tx, { ...fields, ...within, kind: "comment" }, parent);
    await mailAboutComment(tx, weblog, entry, comment);
    return { comment, isRepeat: false };
  });
}
