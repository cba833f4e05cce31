import { deriveDigest } from "../../formatting/digest.js";
import type { Formatted } from "../../formatting/to-html.js";
import { sql } from "../../platform/database/sql.js";
import { enqueue, type Queue } from "../../platform/jobs/queue.js";

const BATCH = 50;
const LONGEST_TEXT = 200_000;

/** Derives the digests of entries from an earlier release. Pages show the same with and without them. */
export const digestQueue: Queue<{ after: number }> = {
  name: "digest-entries",
  concurrency: 1,
  async perform(parts, { after }) {
    // The few longer ones keep none until they are saved, which keeps a batch small.
    const rows = await sql<Formatted & { id: number }>(
      parts.db,
      `select id, summary_html, text_html from entries
       where id > $1 and digest is null and octet_length(summary_html) + octet_length(text_html) <= ${LONGEST_TEXT}
       order by id limit ${BATCH}`,
      [after],
    );
    // One by one, so that no lock is held while another is waited for. A save made meanwhile has its own digest.
    for (const row of rows)
      await parts
        .db("entries")
        .where({ id: row.id, digest: null })
        .update({ digest: deriveDigest(row) });
    const last = rows[BATCH - 1];
    if (last) await enqueue(parts, digestQueue, { after: last.id }, { key: "all" });
  },
};
