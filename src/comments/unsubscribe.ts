import { hash } from "node:crypto";
import { sql } from "../platform/database/sql.js";
import { found } from "../platform/errors.js";
import { beginVisit, sendReply } from "../platform/http/editor-page.js";
import { byOwnProof, endpoint } from "../platform/http/public-routes.js";
import { view } from "../platform/http/replies.js";
import type { Parts } from "../platform/parts.js";

const PURPOSE = "comment replies";

/** Names the entry and the reader, without showing their address. */
export function unsubscribeUrl({ urls, signer }: Parts, entryId: number, email: string): string {
  const token = signer.sign(PURPOSE, `${entryId}-${digest(email)}`);
  return urls.absolute(urls.path(`/unsubscribe/comments/${token}`));
}

const digest = (email: string): string => hash("sha256", email.toLowerCase()).slice(0, 24);

async function stopReplyMails(
  { db }: Parts,
  entryId: number,
  emailDigest: string | undefined,
): Promise<void> {
  const subscribed = await sql<{ id: number; email: string }>(
    db,
    `select c.id, coalesce(u.email, c.email) as email from comments c left join users u on u.id = coalesce(c.member_id, c.reader_id)
     where c.entry_id = $1 and c.mail_replies`,
    [entryId],
  );
  const ids = subscribed.filter(({ email }) => digest(email) === emailDigest).map(({ id }) => id);
  await sql(db, "update comments set mail_replies = false where id = any($1)", [ids]);
}

/** A GET only asks, since mail scanners follow links. Mail programs POST here directly (RFC 8058). */
export const unsubscribeRoute = endpoint({
  method: "all",
  path: "/unsubscribe/comments/:token",
  gate: byOwnProof,
  async respond({ parts }, req, res) {
    const visit = beginVisit(parts, req, res);
    const [entryId, emailDigest] = found(parts.signer.verify(PURPOSE, visit.param("token"))).split("-");
    const isDone = req.method === "POST";
    if (isDone) await stopReplyMails(parts, Number(entryId), emailDigest);
    sendReply(visit, view("comments/unsubscribe", { isDone, menus: [] }));
  },
});
