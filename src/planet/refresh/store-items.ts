import { DAY } from "../../platform/clock.js";
import { sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import { MB } from "../../platform/validation.js";
import { matchItems, type Marks, type PreparedItem } from "./match-items.js";

type StoredItem = Marks & { id: number; publishedAt: Date; leftFeedAt: Date | null };
type Row = PreparedItem & { id?: number; publishedAt: Date; updatedAt: Date };

const ROWS = `jsonb_to_recordset($2) as r (id integer, guid text, url text, title text, author text, html text,
  categories jsonb, enclosure jsonb, hash text, "textHash" text, "statedAt" timestamptz,
  "publishedAt" timestamptz, "updatedAt" timestamptz)`;
const COLUMNS =
  "guid, url, title, author, html, categories, enclosure, hash, text_hash, stated_at, published_at, updated_at";
const VALUES = `r.guid, r.url, r.title, r.author, r.html, r.categories, r.enclosure, r.hash, r."textHash",
  r."statedAt", r."publishedAt", r."updatedAt"`;

const earlier = (a: Date, b: Date): Date => (a < b ? a : b);

/** Writes only what differs from the stored items. The caller holds the subscription's row locked. */
export async function storeItems(
  tx: Parts,
  subscriptionId: number,
  items: PreparedItem[],
  { isWhole }: { isWhole: boolean },
): Promise<{ added: number; changed: number }> {
  const now = tx.clock.now();
  const stored = await sql<StoredItem>(
    tx.db,
    `select id, guid, url, title, enclosure, stated_at, hash, text_hash, published_at, left_feed_at
     from planet_items where subscription_id = $1`,
    [subscriptionId],
  );
  const matches = matchItems(items, stored);
  const added: Row[] = [];
  const changed: Row[] = [];
  // Last first, so that items of one date keep their feed's order in the river.
  for (const item of items.toReversed()) {
    const match = matches.get(item);
    if (!match) {
      const publishedAt = earlier(item.statedAt ?? new Date(+now - DAY), now);
      added.push({ ...item, publishedAt, updatedAt: publishedAt });
    } else if (match.hash !== item.hash) {
      // An edit never lifts an item back to the top.
      const publishedAt = earlier(item.statedAt ?? match.publishedAt, match.publishedAt);
      changed.push({ ...item, id: match.id, publishedAt, updatedAt: now });
    }
  }

  const write = async (rows: Row[], statement: string): Promise<void> => {
    for (const batch of batches(rows)) await sql(tx.db, statement, [subscriptionId, JSON.stringify(batch)]);
  };
  await write(
    added,
    `insert into planet_items (subscription_id, ${COLUMNS}) select $1, ${VALUES} from ${ROWS}`,
  );
  await write(
    changed,
    `update planet_items i set (${COLUMNS}) = (${VALUES}) from ${ROWS} where i.id = r.id and i.subscription_id = $1`,
  );

  const present = new Set(matches.values());
  const cameOrWent = stored.filter((item) =>
    present.has(item) ? item.leftFeedAt : isWhole && !item.leftFeedAt,
  );
  if (cameOrWent.length > 0) {
    await sql(
      tx.db,
      "update planet_items set left_feed_at = case when left_feed_at is null then $2::timestamptz end where id = any($1)",
      [cameOrWent.map(({ id }) => id), now],
    );
  }
  return { added: added.length, changed: changed.length };
}

// About a megabyte at a time, so that a huge feed never holds up the thread that serves readers.
function* batches(rows: Row[]): Generator<Row[]> {
  let start = 0;
  let size = 0;
  for (const [index, row] of rows.entries()) {
    size += row.html.length + 500;
    if (size < MB && index < rows.length - 1) continue;
    yield rows.slice(start, index + 1);
    [start, size] = [index + 1, 0];
  }
}
