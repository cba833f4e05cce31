import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { shorten } from "../../platform/html/plain-text.js";
import type { Parts } from "../../platform/parts.js";
import { storable } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import type { Comment, CommentKind, CommentStatus } from "../comment.js";
import { formatComment } from "../format-comment.js";
import { mailAboutComment } from "../notify.js";
import { screenComment } from "../screen-comment.js";
import { addComment, lockEntries, showChanges } from "../store.js";
import { targetAt, type Target } from "./addresses.js";
import type { Citation } from "./citation.js";

/** Word that another page links to an entry, however it came. */
export interface Mention extends Citation {
  kind: Exclude<CommentKind, "comment">;
  url: string;
}

export function mentionFields(
  parts: Parts,
  mention: Mention,
): Mention & Pick<Comment, "isHtml" | "contentHtml"> {
  const tidy = (text: string, length: number): string =>
    storable(shorten(text.replace(/\s+/g, " ").trim(), length));
  const content = storable(mention.content);
  const contentHtml = formatComment(parts, content, false);
  return {
    ...mention,
    name: tidy(mention.name, 100),
    title: tidy(mention.title, 200),
    content,
    isHtml: false,
    contentHtml,
  };
}

const bare = (url: string): string => url.replace(/#.*|^https?:\/\//gis, "").replace(/\/$/, "");

/** The entry's mentions from any of these addresses. A page counts once, by whichever protocols it is announced. */
export function mentionsFrom(parts: Parts, { weblog, entry }: Target, ...urls: string[]): Promise<Comment[]> {
  return parts
    .db<Comment>("comments")
    .where({ weblogId: weblog.id, entryId: entry.id })
    .whereRaw("kind <> 'comment' and regexp_replace(url, ?, '', 'gi') = any(?)", [
      "^https?://|/?#.*|/$",
      urls.map(bare),
    ])
    .orderBy("id");
}

/** The key of a mention from an entry of this site, which outlasts that entry's address. A trigger relies on it. */
const keyFrom = (uuid: string): string => `from:${uuid}`;

/** Gives its status, or false if the entry already has one from that page. One that `isUnverified` is held. */
export async function addMention(
  parts: Parts,
  target: Target,
  mention: Mention,
  isUnverified = false,
): Promise<CommentStatus | false> {
  const { weblog, entry } = target;
  const fields = mentionFields(parts, mention);
  const screened = await screenComment(parts, weblog, fields);
  const verdict: typeof screened =
    isUnverified && screened.status !== "spam"
      ? { status: "pending", caughtBy: { check: "unverified" } }
      : screened;
  const source = await targetAt(parts, mention.url);
  const own = { weblogId: weblog.id, entryId: entry.id, ...(source && { key: keyFrom(source.entry.uuid) }) };
  return inTransaction(parts, async (tx) => {
    if (!(await lockEntries(tx, [entry.id])) || (await mentionsFrom(tx, target, mention.url)).length > 0)
      return false;
    if (source && (await tx.db("comments").where(own).first("id"))) return false;
    const comment = await addComment(tx, { ...fields, ...verdict, ...own });
    await mailAboutComment(tx, weblog, entry, comment);
    return comment.status;
  });
}

/** Removes the mentions from one of our entries, unless it is public again. What is marked as spam stays. */
export async function withdrawMentions(parts: Parts, uuid: string): Promise<void> {
  const mentions = await sql<Pick<Comment, "id" | "entryId" | "url">>(
    parts.db,
    "select id, entry_id, url from comments where key like 'from:%' and key = $1 and kind <> 'comment'",
    [keyFrom(uuid)],
  );
  for (const { id, entryId, url } of mentions) {
    // One that came with an import may be from a copy of the entry on another site.
    if (!parts.urls.parse(url) || (await targetAt(parts, url))?.entry.uuid === uuid) continue;
    await inTransaction(parts, async (tx) => {
      await lockEntries(tx, [entryId]);
      if ((await tx.db("comments").where({ id }).whereNot("status", "spam").delete()) > 0)
        await showChanges(tx, [entryId]);
    });
  }
}

/** A weblog that is no longer public takes back what its entries left on the site's other weblogs. */
export async function withdrawMentionsOf(tx: Parts, weblog: Weblog): Promise<void> {
  const FROM_WEBLOG = `comments where key like 'from:%' and kind <> 'comment' and weblog_id <> $1
    and key in (select 'from:' || uuid from entries where weblog_id = $1)`;
  const rows = await sql<{ entryId: number }>(tx.db, `select distinct entry_id from ${FROM_WEBLOG}`, [
    weblog.id,
  ]);
  const entryIds = rows.map(({ entryId }) => entryId);
  if (entryIds.length === 0) return;
  await lockEntries(tx, entryIds);
  await sql(tx.db, `delete from ${FROM_WEBLOG}`, [weblog.id]);
  await showChanges(tx, entryIds);
}

/** The pages that link to an entry, as its readers see them. */
export async function listTrackbacks(
  parts: Parts,
  weblog: Weblog,
  entry: { id: number },
): Promise<{ title: string; url: string }[]> {
  const mentions = await parts
    .db<Comment>("comments")
    .where({ weblogId: weblog.id, entryId: entry.id, status: "approved" })
    .whereNot("kind", "comment")
    .orderBy("place")
    .select("title", "name", "url");
  return mentions.map(({ title, name, url }) => ({ title: title || name, url }));
}
