import { sql } from "../platform/database/sql.js";
import { Refusal } from "../platform/errors.js";
import { enqueue, type Queue } from "../platform/jobs/queue.js";
import type { Comment } from "./comment.js";
import { commentHtml } from "./format-comment.js";
import { autoformat } from "./settings.js";
import { announceComments } from "./store.js";

const BATCH = 200;

type Stored = Pick<Comment, "id" | "weblogId" | "entryId" | "content" | "isHtml" | "contentHtml">;

/** Derives every comment's HTML again, newest first. A migration asks for it when the sanitiser has changed. */
export const reformatCommentsQueue: Queue<{ before?: number }> = {
  name: "reformat-all-comments",
  concurrency: 1,
  async perform(parts, { before }) {
    const rows = await sql<Stored>(
      parts.db,
      `select id, weblog_id, entry_id, content, is_html, content_html from comments
       where id < coalesce($1, 2147483647) order by id desc limit ${BATCH}`,
      [before],
    );
    for (const comment of rows) {
      const { id, weblogId, entryId, content } = comment;
      const contentHtml = newHtml(comment, parts.settings.get(autoformat));
      if (contentHtml === undefined) continue;
      await parts.db("comments").where({ id, content }).update({ contentHtml });
      await announceComments(parts, { id: weblogId }, { id: entryId });
    }
    const last = rows[BATCH - 1];
    if (last) await enqueue(parts, reformatCommentsQueue, { before: last.id }, { key: "all" });
  },
};

/** Nothing for a comment that is as it should be, whichever way autoformat was set when it came. */
function newHtml({ content, isHtml, contentHtml }: Stored, autoformat: boolean): string | undefined {
  try {
    const html = commentHtml(content, { isHtml, autoformat });
    const isSame =
      html === contentHtml || commentHtml(content, { isHtml, autoformat: !autoformat }) === contentHtml;
    return isSame ? undefined : html;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return undefined;
  }
}
