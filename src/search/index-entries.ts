import { setImmediate as letOthersRun } from "node:timers/promises";
import type { Entry } from "../entries/entry.js";
import type { EntryChange, ImportedEntries } from "../entries/hooks.js";
import { MINUTE } from "../platform/clock.js";
import { prepared, sql } from "../platform/database/sql.js";
import { plainText } from "../platform/html/plain-text.js";
import type { Parts } from "../platform/parts.js";
import { KB } from "../platform/validation.js";
import { WorkerPool } from "../platform/workers/worker-pool.js";
import type { Weblog } from "../weblogs/weblog.js";
import { passagesOf } from "./passages.js";
import { vectorsOf } from "./vector.js";

export const indexedFields = [
  "id",
  "status",
  "publishedAt",
  "title",
  "tags",
  "summaryHtml",
  "textHtml",
] as const;
export type IndexedEntry = Pick<Entry, (typeof indexedFields)[number]>;

const LONGEST_IN_PLACE = 100 * KB;
const LONGEST_REPEAT = 2000;
/** Passages share their statements until they hold this much text, which takes a few milliseconds to index. */
const TEXT_AT_ONCE = 64 * KB;

// New words wait in a pending list. Each search reads all of it, and the save that fills it has to empty it, so it
// is kept short. An import lets it grow, since a long list is emptied with far less work for each entry.
const PENDING = "512kB";
const PENDING_IN_IMPORT = "4MB";

const workers = new WorkerPool<{ html: string; heading: string }, string[]>("search/passages-worker", {
  threads: 2,
  deadline: 2 * MINUTE,
});

/** Keeps the index in step with a save, in its transaction. */
export async function indexSavedEntry(tx: Parts, { weblog, entry, before }: EntryChange): Promise<void> {
  if (before?.status === "published") {
    const isSame = indexedFields.every((name) => contentOf(before[name]) === contentOf(entry[name]));
    if (!isSame) await reindexEntries(tx, weblog, [entry]);
  } else await addToIndex(tx, weblog, [entry]);
}

const contentOf = (value: unknown): unknown => (typeof value === "object" ? JSON.stringify(value) : value);

export async function reindexEntries(tx: Parts, weblog: Weblog, entries: IndexedEntry[]): Promise<void> {
  await prepared(tx.db, "delete from search_passages where entry_id = any($1)", [
    entries.map(({ id }) => id),
  ]);
  await addToIndex(tx, weblog, entries);
}

interface Passage {
  entry: IndexedEntry;
  number: number;
  whole: boolean;
  text: string;
}

export async function indexImportedEntries(tx: Parts, { weblog, entries }: ImportedEntries): Promise<void> {
  await addToIndex(tx, weblog, entries, PENDING_IN_IMPORT);
}

/** Empties the long pending lists that an import leaves. */
export async function settleIndex(parts: Parts): Promise<void> {
  await sql(
    parts.db,
    "select gin_clean_pending_list('search_whole_by_word'), gin_clean_pending_list('search_split_by_word')",
  );
}

/** Indexes those of the entries that are published. */
async function addToIndex(
  tx: Parts,
  weblog: Weblog,
  entries: IndexedEntry[],
  mostPending = PENDING,
): Promise<void> {
  let waiting: Passage[] = [];
  let size = 0;
  for (const entry of entries.filter(({ status }) => status === "published")) {
    const html = readableHtml(entry);
    const heading = `${entry.title} ${entry.tags.join(" ")}`;
    const texts =
      html.length <= LONGEST_IN_PLACE
        ? passagesOf(html, heading)
        : await workers.run(weblog, { html, heading });
    for (const [number, text] of texts.entries()) {
      if (size >= TEXT_AT_ONCE) {
        await storePassages(tx, weblog, waiting, mostPending);
        [waiting, size] = [[], 0];
        await letOthersRun();
      }
      waiting.push({ entry, number, whole: texts.length === 1, text });
      size += text.length;
    }
  }
  if (waiting.length > 0) await storePassages(tx, weblog, waiting, mostPending);
}

// Texts and vectors hold no line ends, and lines are far quicker to write and to read than arrays.
const INSERT = `
  insert into search_passages (weblog_id, entry_id, published_at, number, whole, words, text)
  select $1, entry_id, published_at, number, whole, words::tsvector, coalesce(text, '')
  from unnest($2::integer[], $3::timestamptz[], $4::integer[], $5::boolean[], string_to_array($6, e'\\n'), string_to_array($7, e'\\n'))
       as passage (entry_id, published_at, number, whole, words, text)
  where (select set_config('gin_pending_list_limit', $8, true)) is not null
  on conflict (entry_id, number) do update
    set (whole, published_at, words, text) = (excluded.whole, excluded.published_at, excluded.words, excluded.text)`;

async function storePassages(
  tx: Parts,
  weblog: Weblog,
  passages: Passage[],
  mostPending: string,
): Promise<void> {
  const vectors = await vectorsOf(
    tx,
    weblog,
    passages.map(({ entry, number, text }) => ({
      ...(number === 0 && { title: entry.title, tags: entry.tags }),
      text,
    })),
  );
  await prepared(tx.db, INSERT, [
    weblog.id,
    passages.map(({ entry }) => entry.id),
    passages.map(({ entry }) => entry.publishedAt),
    passages.map(({ number }) => number),
    passages.map(({ whole }) => whole),
    vectors.join("\n"),
    passages.map(({ text }) => text).join("\n"),
    mostPending,
  ]);
}

/** A summary that only repeats how the text begins is left out. */
function readableHtml({ summaryHtml, textHtml }: IndexedEntry): string {
  if (!summaryHtml) return textHtml;
  const opening = (html: string): string => plainText(html, LONGEST_REPEAT).replace(/…$/, "");
  const summary = opening(summaryHtml);
  const isRepeat = summary.length <= LONGEST_REPEAT && opening(textHtml).startsWith(summary);
  return isRepeat ? textHtml : `${summaryHtml}\n${textHtml}`;
}
