import { onlyOffered } from "../../formatting/plugin-settings.js";
import { announceWeblogChange } from "../../platform/cache/changes.js";
import { sql } from "../../platform/database/sql.js";
import { enqueue, type Queue } from "../../platform/jobs/queue.js";
import type { Parts } from "../../platform/parts.js";
import { derivedFields } from "../../weblogs/weblog-fields.js";
import { findWeblogById, type Weblog } from "../../weblogs/weblog.js";
import type { Entry } from "../entry.js";
import { reformatEntry } from "./reformat.js";

const BATCH = 100;

/** Derives every entry's HTML again, newest first. A migration asks for it when the sanitiser has changed. */
export const reformatAllQueue: Queue<{ before?: number }> = {
  name: "reformat-all-entries",
  concurrency: 1,
  async perform(parts, { before }, stopping) {
    if (before === undefined) await reformatTitles(parts);
    const rows = await sql<Pick<Entry, "id" | "weblogId" | "plugins"> & { hasOtherWords: boolean }>(
      parts.db,
      // Search is given other words for these, even where their HTML stays as it is.
      `select id, weblog_id, plugins, summary_html || text_html ~ '<(ruby|sup|wbr)|display:none' as has_other_words
       from entries where id < coalesce($1, 2147483647) order by id desc limit ${BATCH}`,
      [before],
    );
    for (const { id, weblogId, plugins, hasOtherWords } of rows) {
      stopping.throwIfAborted();
      // It would lose the effect of a plugin that has been withdrawn.
      if (onlyOffered(parts, plugins).length < plugins.length) continue;
      const weblog = await findWeblogById(parts, weblogId);
      if (weblog) await reformatEntry(parts, weblog, id, { evenIfSame: hasOtherWords });
    }
    const last = rows[BATCH - 1];
    if (last) await enqueue(parts, reformatAllQueue, { before: last.id }, { key: "all" });
  },
};

/** A weblog's title and description pass the sanitiser too. */
async function reformatTitles(parts: Parts): Promise<void> {
  const weblogs = await sql<Pick<Weblog, "id" | "handle" | "title" | "description">>(
    parts.db,
    "select id, handle, title, description from weblogs where title || description like '%<%'",
  );
  for (const weblog of weblogs) {
    await parts.db("weblogs").where(weblog).update(derivedFields(weblog));
    await announceWeblogChange(parts, weblog);
  }
}
