import type { Entry } from "../entries/entry.js";
import type { EntryChange } from "../entries/hooks.js";
import { MINUTE } from "../platform/clock.js";
import { prepared } from "../platform/database/sql.js";
import { plainText } from "../platform/html/plain-text.js";
import type { Parts } from "../platform/parts.js";
import { KB } from "../platform/validation.js";
import { WorkerPool } from "../platform/workers/worker-pool.js";
import type { Weblog } from "../weblogs/weblog.js";
import { passagesOf } from "./passages.js";
import { stemmersFor, stemsOf, titleLexeme, weblogLexeme } from "./stems.js";
import { wordsOf } from "./words.js";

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
const MOST_TAG_WORDS = 1000;

const workers = new WorkerPool<string, string[]>("search/passages-worker", {
  threads: 1,
  deadline: 2 * MINUTE,
});

/** Keeps the index in step with a save, in its transaction. */
export async function indexSavedEntry(tx: Parts, { weblog, entry, before }: EntryChange): Promise<void> {
  if (before?.status === "published") {
    const isSame = indexedFields.every((name) => contentOf(before[name]) === contentOf(entry[name]));
    if (!isSame) await reindexEntries(tx, weblog, [entry]);
  } else await addToIndex(tx, weblog, entry);
}

const contentOf = (value: unknown): unknown => (typeof value === "object" ? JSON.stringify(value) : value);

export async function reindexEntries(tx: Parts, weblog: Weblog, entries: IndexedEntry[]): Promise<void> {
  await prepared(tx.db, "delete from search_passages where entry_id = any($1)", [
    entries.map(({ id }) => id),
  ]);
  for (const entry of entries) await addToIndex(tx, weblog, entry);
}

async function addToIndex(tx: Parts, weblog: Weblog, entry: IndexedEntry): Promise<void> {
  if (entry.status !== "published") return;
  const html = readableHtml(entry);
  const passages = html.length <= LONGEST_IN_PLACE ? passagesOf(html) : await workers.run(html);
  for (const [number, text] of passages.entries()) {
    const heading = number === 0 ? entry : { title: "", tags: [] };
    const words = await toVector(tx, weblog, heading, text);
    await prepared(
      tx.db,
      `insert into search_passages (entry_id, number, whole, weblog_id, published_at, words, text)
       values ($1, $2, $3, $4, $5, $6, $7)
       on conflict (entry_id, number) do update
         set whole = $3, published_at = $5, words = $6, text = $7`,
      [entry.id, number, passages.length === 1, weblog.id, entry.publishedAt, words, text],
    );
  }
}

/** A summary that only repeats how the text begins is left out. */
function readableHtml({ summaryHtml, textHtml }: IndexedEntry): string {
  if (!summaryHtml) return textHtml;
  const opening = (html: string): string => plainText(html, LONGEST_REPEAT).replace(/…$/, "");
  const summary = opening(summaryHtml);
  const isRepeat = summary.length <= LONGEST_REPEAT && opening(textHtml).startsWith(summary);
  return isRepeat ? textHtml : `${summaryHtml}\n${textHtml}`;
}

/** A tsvector as Postgres writes one. Words of the title weigh most, then those of the tags. */
async function toVector(
  tx: Parts,
  weblog: Weblog,
  { title, tags }: Pick<Entry, "title" | "tags">,
  text: string,
): Promise<string> {
  const titleWords = wordsOf(title.normalize());
  const fields = [
    { weight: "A", words: titleWords },
    { weight: "B", words: wordsOf(tags.join(" ")).slice(0, MOST_TAG_WORDS) },
    { weight: "", words: wordsOf(text) },
  ];
  const places = new Map<string, string>();
  let position = 0;
  for (const { weight, words } of fields) {
    for (const word of words) {
      const earlier = places.get(word);
      places.set(word, `${earlier ? `${earlier},` : ""}${++position}${weight}`);
    }
    // No phrase runs on from one field into the next.
    position++;
  }
  const stems = await stemsOf(tx, stemmersFor([weblog.locale]), [...places.keys()]);
  // Postgres merges the places of a stem that is listed more than once.
  let vector = `'${weblogLexeme(weblog)}'`;
  for (const [word, list] of places) for (const stem of stems(word)) vector += ` '${stem}':${list}`;
  for (const [index, word] of titleWords.entries())
    for (const stem of stems(word)) vector += ` '${titleLexeme(stem)}':${index + 1}`;
  return vector;
}
