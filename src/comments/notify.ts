import { loadActor } from "../accounts/user.js";
import { isPublicSql, type Entry } from "../entries/entry.js";
import { roleMay } from "../platform/actor.js";
import { onlyRow, sql } from "../platform/database/sql.js";
import { found } from "../platform/errors.js";
import { plainText } from "../platform/html/plain-text.js";
import { queueLetter } from "../platform/mail/letters.js";
import { canSendMail, queueMail } from "../platform/mail/mail-queue.js";
import type { Parts } from "../platform/parts.js";
import { isClosed, mayRead } from "../weblogs/readers.js";
import { findWeblogById, weblogSetting, type Weblog } from "../weblogs/weblog.js";
import { whoMustAct, type Responsible } from "../weblogs/who-must-act.js";
import { commentUrl, isWaitingSql, type Comment } from "./comment.js";
import type { CommentedEntry } from "./openness.js";
import { replyAddress, siteMailsComments, weblogMailsComments } from "./settings.js";
import type { CommentRow } from "./store.js";
import { unsubscribeUrl } from "./unsubscribe.js";

export const mailsComments = (parts: Parts): boolean =>
  canSendMail(parts) && parts.settings.get(siteMailsComments);

type Said = Pick<Comment, "title" | "content" | "isHtml" | "contentHtml">;

const textOf = ({ title, content, isHtml, contentHtml }: Said): string => {
  const lines = (): string =>
    contentHtml
      .split(/<\/p>|<br \/>|<\/li>|\n/)
      .map((each) => plainText(each))
      .join("\n");
  return [title, isHtml && /[<&]/.test(content) ? lines() : content].filter(Boolean).join("\n").trim();
};

/** Tells of a new comment: the entry's author, and the writer of the comment that it answers. */
export async function mailAboutComment(
  tx: Parts,
  weblog: Weblog,
  entry: CommentedEntry,
  comment: CommentRow,
): Promise<void> {
  if (comment.status === "spam") return;
  const told = await mailModerators(tx, weblog, entry, comment);
  if (comment.parentId) await mailReplies(tx, weblog, [comment.id], told);
}

/** Gives the addresses that were mailed. */
async function mailModerators(
  tx: Parts,
  weblog: Weblog,
  entry: CommentedEntry,
  comment: CommentRow,
): Promise<string[]> {
  const { urls } = tx;
  const moderators = await moderatorsOf(tx, weblog, entry.authorId, comment.status === "pending");
  const told = moderators.filter(({ id }) => id !== (comment.memberId ?? comment.readerId));
  for (const { email, locale } of told) {
    const t = tx.catalogue.translator(locale);
    const { name, kind, status } = comment;
    const values = { name, kind, status, title: entry.title, weblog: weblog.name };
    await queueMail(tx, {
      to: email,
      subject: t("comments.mail.subject", values),
      text: t("comments.mail.text", {
        ...values,
        writer: [name, comment.email, comment.url].filter(Boolean).join(" · "),
        text: textOf(comment),
        entryUrl: urls.absolute(commentUrl(tx, weblog, entry, comment.id)),
        manageUrl: urls.absolute(urls.editor(weblog, "comments", { entry: entry.id })),
      }),
    });
  }
  return told.map(({ email }) => email);
}

/** The entry's author if they may moderate, or else the weblog's admins, or else whoever must act. */
async function moderatorsOf(
  tx: Parts,
  weblog: Weblog,
  authorId: number | null,
  isWaiting: boolean,
): Promise<Responsible[]> {
  const wantsMail = weblogSetting(weblog, weblogMailsComments);
  if (!mailsComments(tx) || !(wantsMail || isWaiting)) return [];
  // The weblog's setting speaks for its members. The site's admins hear only of what waits for them.
  const all = (await whoMustAct(tx, weblog, "moderate")).filter(({ role }) => (role ? wantsMail : isWaiting));
  const author = all.filter(({ id, role }) => role && id === authorId);
  const admins = all.filter(({ role }) => roleMay(role ?? undefined, "administer"));
  return [author, admins].find(({ length }) => length > 0) ?? all;
}

/** Tells of stored comments that have come to wait, in one mail for each weblog and moderator. */
export async function mailAboutWaiting(tx: Parts, ids: number[]): Promise<void> {
  if (!mailsComments(tx)) return;
  const tallies = await sql<{ weblogId: number; count: number; id: number; entryId: number }>(
    tx.db,
    `select c.weblog_id, count(*), min(c.id) as id, min(c.entry_id) as entry_id
     from comments c join entries e on e.id = c.entry_id join weblogs w on w.id = c.weblog_id
     where c.id = any($1) and ${isWaitingSql("$2")} group by 1`,
    [ids, tx.clock.now()],
  );
  for (const { weblogId, count, id, entryId } of tallies) {
    const weblog = found(await findWeblogById(tx, weblogId));
    if (count === 1) {
      const entry = onlyRow(await tx.db<Entry>("entries").where({ id: entryId }));
      await mailModerators(tx, weblog, entry, onlyRow(await tx.db<Comment>("comments").where({ id })));
    } else {
      const url = tx.urls.absolute(tx.urls.editor(weblog, "comments", { status: "pending" }));
      for (const moderator of await moderatorsOf(tx, weblog, null, true))
        await queueLetter(tx, moderator, "commentsWaiting", { count, weblog: weblog.name, url });
    }
  }
}

/** Mails those who asked for replies, once for each of these comments that is an approved reply. */
export async function mailReplies(
  tx: Parts,
  weblog: Weblog,
  ids: number[],
  alreadyTold: string[] = [],
): Promise<void> {
  const replies = await sql<
    Comment & { to: string; toId: number | null; entryTitle: string; anchor: string; commentCount: number }
  >(
    tx.db,
    `with reply as (
       update comments set announced = true
       where weblog_id = $1 and id = any($2) and status = 'approved' and parent_id is not null and not announced
       returning *)
     select reply.*, coalesce(u.email, parent.email) as to, u.id as to_id, e.title as entry_title, e.anchor, e.comment_count
     from reply join comments parent on parent.id = reply.parent_id join entries e on e.id = reply.entry_id
       left join users u on u.id = coalesce(parent.member_id, parent.reader_id)
     where parent.mail_replies and parent.status = 'approved' and ${isPublicSql("$3")}
       and lower(coalesce(u.email, parent.email)) not in ('', lower(reply.email))
       and (u.id = coalesce(reply.member_id, reply.reader_id)) is not true`,
    [weblog.id, ids, tx.clock.now()],
  );
  if (!mailsComments(tx)) return;
  const t = tx.catalogue.translator(weblog.locale);
  const replyTo = weblogSetting(weblog, replyAddress);
  for (const reply of replies.filter(({ to }) => !alreadyTold.includes(to))) {
    const reader = reply.toId !== null && isClosed(tx, weblog) ? await loadActor(tx, reply.toId) : undefined;
    if (!mayRead(tx, reader, weblog)) continue;
    const values = { name: reply.name, title: reply.entryTitle, weblog: weblog.name };
    const stopUrl = unsubscribeUrl(tx, reply.entryId, reply.to);
    const url = tx.urls.absolute(commentUrl(tx, weblog, reply, reply.id));
    await queueMail(tx, {
      to: reply.to,
      subject: t("comments.replyMail.subject", values),
      text: t("comments.replyMail.text", { ...values, text: textOf(reply), url, stopUrl }),
      unsubscribeUrl: stopUrl,
      ...(replyTo && { replyTo }),
    });
  }
}
