import type { Entry } from "../entries/entry.js";
import { titleLexeme, weblogLexeme, type Stems } from "./stems.js";
import { wordsOf } from "./words.js";

const MOST_TAG_WORDS = 1000;

export interface PlacedWords {
  titleWords: string[];
  /** For each word, its positions with their weights, such as `1A,17,40`. */
  places: Map<string, string>;
}

/** Words of the title weigh most, then those of the tags. */
export function placeWords({ title, tags }: Pick<Entry, "title" | "tags">, text: string): PlacedWords {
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
  return { titleWords, places };
}

/** A tsvector as Postgres writes one. It merges the places of a stem that is listed more than once. */
export function toVector(weblog: { id: number }, { titleWords, places }: PlacedWords, stems: Stems): string {
  let vector = `'${weblogLexeme(weblog)}'`;
  for (const [word, list] of places) for (const stem of stems(word)) vector += ` '${stem}':${list}`;
  for (const [index, word] of titleWords.entries())
    for (const stem of stems(word)) vector += ` '${titleLexeme(stem)}':${index + 1}`;
  return vector;
}
