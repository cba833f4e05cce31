import { normalizeTag } from "../entries/tags.js";
import { sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { storable } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import type { OldList } from "./incoming.js";
import { oldAddressOf, type StoredList } from "./old-addresses.js";

/** Keeps where an imported site had its feeds, categories and tags. What the weblog knows already stays. */
export async function addOldLists(tx: Parts, weblog: Weblog, lists: OldList[]): Promise<void> {
  const rows = lists.flatMap(({ address, format, category = "", tag = "" }) => {
    const row = {
      address: oldAddressOf(address),
      format,
      category: storable(category.slice(0, 600)),
      tag: normalizeTag(storable(tag.slice(0, 100)), weblog.locale),
    };
    return row.address ? row : [];
  });
  if (rows.length === 0) return;
  await sql(
    tx.db,
    `insert into old_lists (weblog_id, address, format, category, tag)
     select $1, address, format, category, tag from json_populate_recordset(null::old_lists, $2) on conflict do nothing`,
    [weblog.id, JSON.stringify(rows)],
  );
}

/** In the form that `addOldLists` takes. */
export async function listOldLists(
  parts: Parts,
  weblog: Weblog,
): Promise<(StoredList & { address: string })[]> {
  const rows = await sql<StoredList & { address: string }>(
    parts.db,
    `select address, format, category, tag from old_lists where weblog_id = $1 order by address collate "C"`,
    [weblog.id],
  );
  return rows.map((row) => ({ ...row, address: row.address.replace(/[%#\\]/g, encodeURIComponent) }));
}
