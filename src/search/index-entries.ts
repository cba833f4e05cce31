import { setImmediate as letOthersRun } from "node:timers/promises";
import type { Entry } from "../entries/entry.js";
import type { EntryChange } from "../entries/hooks.js";
import { MINUTE } from "../platform/clock.js";
import { sendAhead } from "../platform/database/transaction.js";
import { plainText } from "../platform/html/plain-text.js";
import type { Parts } from "../platform/parts.js";
import { KB } from "../platform/validation.js";
import { WorkerPool } from "../platform/workers/worker-pool.js";
import type { Weblog } from "../weblogs/weblog.js";
import { passagesOf } from "./passages.js";
import { stemmersFor, stemsOf } from "./stems.js";
import { placeWords, toVector, type PlacedWords } from "./vector.js";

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

const workers = new WorkerPool<string, string[]>("search/passages-worker", {
  threads: 1,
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
  await sendAhead(tx, "delete from search_passages where entry_id = any($1)", [entries.map(({ id }) => id)]);
  await addToIndex(tx, weblog, entries);
}

interface Passage {
  entry: IndexedEntry;
  number: number;
  whole: boolean;
  text: string;
  words: PlacedWords;
}

/** Indexes those of the entries that are published. */
export async function addToIndex(tx: Parts, weblog: Weblog, entries: IndexedEntry[]): Promise<void> {
  let waiting: Passage[] = [];
  let size = 0;
  for (const entry of entries.filter(({ status }) => status === "published")) {
    const html = readableHtml(entry);
    const texts = html.length <= LONGEST_IN_PLACE ? passagesOf(html) : await workers.run(html);
    for (const [number, text] of texts.entries()) {
      if (size >= TEXT_AT_ONCE) {
        await storePassages(tx, weblog, waiting);
        [waiting, size] = [[], 0];
        await letOthersRun();
      }
      const words = placeWords(number === 0 ? entry : { title: "", tags: [] }, text);
      waiting.push({ entry, number, whole: texts.length === 1, text, words });
      size += text.length;
    }
  }
  if (waiting.length > 0) await storePassages(tx, weblog, waiting);
}

async function storePassages(tx: Parts, weblog: Weblog, passages: Passage[]): Promise<void> {
  const allWords = ([] as string[]).concat(...passages.map(({ words }) => [...words.places.keys()]));
  const stems = await stemsOf(tx, stemmersFor([weblog.locale]), allWords);
  await sendAhead(
    tx,
    `insert into search_passages (weblog_id, entry_id, published_at, number, whole, words, text)
     select $1, * from unnest($2::integer[], $3::timestamptz[], $4::integer[], $5::boolean[], $6::tsvector[], $7::text[])
     on conflict (entry_id, number) do update
       set (whole, published_at, words, text) = (excluded.whole, excluded.published_at, excluded.words, excluded.text)`,
    [
      weblog.id,
      passages.map(({ entry }) => entry.id),
      passages.map(({ entry }) => entry.publishedAt),
      passages.map(({ number }) => number),
      passages.map(({ whole }) => whole),
      passages.map(({ words }) => toVector(weblog, words, stems)),
      passages.map(({ text }) => text),
    ],
  );
}

/** A summary that only repeats how the text begins is left out. */
function readableHtml({ summaryHtml, textHtml }: IndexedEntry): string {
  if (!summaryHtml) return textHtml;
  const opening = (html: string): string => plainText(html, LONGEST_REPEAT).replace(/…$/, "");
  const summary = opening(summaryHtml);
  const isRepeat = summary.length <= LONGEST_REPEAT && opening(textHtml).startsWith(summary);
  return isRepeat ? textHtml : `${summaryHtml}\n${textHtml}`;
}
