import { prepared } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { fold, lowerCase } from "./words.js";

// The Snowball stemmers that every Postgres from 15 on has.
const stemmerByLanguage = new Map(
  `ar:arabic ca:catalan da:danish de:german el:greek en:english es:spanish eu:basque fi:finnish fr:french
  ga:irish hi:hindi hu:hungarian hy:armenian id:indonesian it:italian lt:lithuanian nb:norwegian ne:nepali
  nl:dutch nn:norwegian no:norwegian pt:portuguese ro:romanian ru:russian sr:serbian sv:swedish ta:tamil
  tr:turkish yi:yiddish`
    .split(/\s+/)
    .map((pair) => pair.split(":") as [string, string]),
);

/** The stemmers of these languages. "simple" leaves a word as it is. */
export function stemmersFor(locales: string[]): string[] {
  const stemmer = (locale: string): string => {
    const name = stemmerByLanguage.get(locale.split("-")[0] ?? "");
    return name ? `${name}_stem` : "simple";
  };
  return [...new Set(locales.map(stemmer))].sort();
}

/** The forms under which a word is indexed and looked for. Two words match if they share one. */
export type Stems = (word: string) => string[];

const MOST_REMEMBERED = 50_000;

/** For each list of stemmers, the stems of the words seen lately. */
const remembered = new Map<string, Map<string, string[]>>();

function memoryOf(stemmers: string[]): Map<string, string[]> {
  const size = [...remembered.values()].reduce((sum, each) => sum + each.size, 0);
  if (size > MOST_REMEMBERED) remembered.clear();
  const memory = remembered.get(stemmers.join()) ?? new Map<string, string[]>();
  remembered.set(stemmers.join(), memory);
  return memory;
}

/** Stems `words` with at most one query. */
export async function stemsOf(parts: Parts, stemmers: string[], words: string[]): Promise<Stems> {
  const stems = memoryOf(stemmers);
  await learn(
    parts,
    stemmers,
    stems,
    words.filter((word) => !stems.has(word)),
  );
  return (word) => stems.get(word) ?? [];
}

/** The stems of each word of each list, in their order. For many words it is quicker than `stemsOf`. */
export async function stemsOfLists(
  parts: Parts,
  stemmers: string[],
  lists: string[][],
): Promise<string[][][]> {
  const stems = memoryOf(stemmers);
  const unknown: string[] = [];
  const known = lists.map((words) => words.map((word) => stems.get(word) ?? void unknown.push(word)));
  await learn(parts, stemmers, stems, unknown);
  return lists.map((words, list) =>
    words.map((word, index) => known[list]?.[index] ?? stems.get(word) ?? []),
  );
}

/**
 * Stemmers need accents and readers leave them out, so each word is stemmed both with and without them. Stop
 * words are kept, for phrases.
 */
async function learn(
  parts: Parts,
  stemmers: string[],
  stems: Map<string, string[]>,
  words: string[],
): Promise<void> {
  if (words.length === 0) return;
  const locales = stemmers.includes("turkish_stem") ? ["en", "tr"] : ["en"];
  const spellings = (word: string): string[] => [...locales.map((each) => lowerCase(word, each)), fold(word)];
  const unknown = [...new Set(words)];
  const rows = await prepared<{ spelling: string; stems: string[] }>(
    parts.db,
    `select spelling, array(select coalesce((ts_lexize(stemmer, spelling))[1], spelling)
                              from unnest($1::regdictionary[]) stemmer) as stems
       from unnest($2::text[]) spelling`,
    [stemmers, [...new Set(unknown.flatMap(spellings))]],
  );
  const bySpelling = new Map(rows.map((row) => [row.spelling, row.stems]));
  for (const word of unknown) {
    const found = spellings(word).flatMap((spelling) => bySpelling.get(spelling) ?? []);
    // Copied, since a word cut from a text would keep all that text in memory.
    stems.set(structuredClone(word), [...new Set(found.map(asLexeme))].filter(Boolean));
  }
}

// A few characters unfold into several words, or into quotes. What is left can be quoted as it is.
const asLexeme = (stem: string): string =>
  fold(stem)
    .replace(/['\\\s]/g, "")
    .slice(0, 100)
    .toWellFormed();

// No word is one of these signs with more after it, so the index can also find a title's words and a weblog's entries.
export const titleLexeme = (stem: string): string => `^${stem}`;
export const weblogLexeme = (weblog: { id: number }): string => `#${weblog.id}`;
