import { formatEntry } from "../../formatting/format-entry.js";
import type { PluginName } from "../../formatting/plugins/plugin.js";
import type { Formatted, Source } from "../../formatting/to-html.js";
import { announceWeblogChange } from "../../platform/cache/changes.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { Refusal } from "../../platform/errors.js";
import { Hook } from "../../platform/hooks.js";
import { enqueue, type Queue } from "../../platform/jobs/queue.js";
import type { Parts } from "../../platform/parts.js";
import { findWeblogById, type Weblog } from "../../weblogs/weblog.js";
import { findEntry, type Entry } from "../entry.js";

/** Runs in the transaction that stores new HTML for an entry that nobody has edited. */
export const entryReformatted = new Hook<{ weblog: Weblog; entry: Entry }>();

interface Reformatting {
  weblogId: number;
  plugins: PluginName[];
}

export const reformatQueue: Queue<Reformatting> = {
  name: "reformat",
  concurrency: 1,
  async perform(parts, { weblogId, plugins }) {
    const weblog = await findWeblogById(parts, weblogId);
    if (!weblog) return;
    const affected = await sql<{ id: number }>(
      parts.db,
      "select id from entries where weblog_id = $1 and plugins && $2 order by published_at desc nulls last",
      [weblogId, plugins],
    );
    for (const { id } of affected) await reformatEntry(parts, weblog, id);
  },
};

/** Has the HTML derived again for the entries that use any of `plugins`, after what those read has changed. */
export const queueReformat = (tx: Parts, weblog: { id: number }, plugins: PluginName[]): Promise<void> =>
  enqueue(tx, reformatQueue, { weblogId: weblog.id, plugins }, { key: `${weblog.id} ${plugins.join()}` });

/** Derives one entry's HTML again, and stores it if it differs. */
export async function reformatEntry(
  parts: Parts,
  weblog: Weblog,
  id: number,
  { evenIfSame = false } = {},
): Promise<void> {
  const before = await findEntry(parts, weblog, id);
  const html = before && (await formatOrSkip(parts, weblog, before));
  if (!html) return;
  if (!evenIfSame && html.summaryHtml === before.summaryHtml && html.textHtml === before.textHtml) return;
  await inTransaction(parts, async (tx) => {
    // A save made meanwhile has its own HTML. The version stays, so that no open editor sees a conflict.
    const stored = await tx
      .db("entries")
      .where({ weblogId: weblog.id, id, version: before.version })
      .update(html);
    if (stored === 0) return;
    await entryReformatted.run(tx, { weblog, entry: { ...before, ...html } });
    if (before.status === "published") await announceWeblogChange(tx, weblog);
  });
}

/** An entry that can no longer be formatted keeps the HTML it has, and does not stop the others. */
const formatOrSkip = (parts: Parts, weblog: Weblog, source: Source): Promise<Formatted | undefined> =>
  formatEntry(parts, weblog, source).catch((err: unknown) => {
    if (!(err instanceof Refusal)) throw err;
    parts.log.warn({ err, weblog: weblog.handle }, "An entry could not be formatted again");
    return undefined;
  });
