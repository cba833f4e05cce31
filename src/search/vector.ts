import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { stemmersFor, stemsOfLists, titleLexeme, weblogLexeme } from "./stems.js";
import { joinedWordsOf, wordsOf } from "./words.js";

const MOST_TAG_WORDS = 1000;

export interface Wording {
  title?: string;
  tags?: string[];
  text: string;
}

/** For each wording, a tsvector as Postgres writes one. It merges the places of a stem that is listed twice. */
export async function vectorsOf(parts: Parts, weblog: Weblog, wordings: Wording[]): Promise<string[]> {
  const placed = wordings.map(placeWords);
  const stemsByWording = await stemsOfLists(
    parts,
    stemmersFor([weblog.locale]),
    placed.map(({ words }) => words),
  );
  return placed.map(({ places, titleIndexes }, number) => {
    const stems = stemsByWording[number] ?? [];
    let vector = `'${weblogLexeme(weblog)}'`;
    places.forEach((list, index) => {
      for (const stem of stems[index] ?? []) vector += ` '${stem}':${list}`;
    });
    titleIndexes.forEach((index, position) => {
      for (const stem of stems[index] ?? []) vector += ` '${titleLexeme(stem)}':${position + 1}`;
    });
    return vector;
  });
}

interface PlacedWords {
  /** Each word once. */
  words: string[];
  /** For each of `words`, its positions with their weights, such as `1A,17,40`. */
  places: string[];
  /** Where each word of the title is in `words`. */
  titleIndexes: number[];
}

/** Words of the title weigh most, then those of the tags. */
function placeWords({ title = "", tags = [], text }: Wording): PlacedWords {
  const titleWords = wordsOf(title.normalize());
  const fields = [
    { weight: "A", words: titleWords },
    { weight: "B", words: wordsOf(tags.join(" ")).slice(0, MOST_TAG_WORDS) },
    { weight: "", words: wordsOf(text) },
    { weight: "", words: joinedWordsOf(`${title} ${tags.join(" ")} ${text}`) },
  ];
  const indexes = new Map<string, number>();
  const places: string[] = [];
  let position = 0;
  for (const { weight, words } of fields) {
    for (const word of words) {
      const index = indexes.get(word);
      const place = `${++position}${weight}`;
      if (index === undefined) indexes.set(word, places.push(place) - 1);
      else places[index] += `,${place}`;
    }
    // No phrase runs on from one field into the next.
    position++;
  }
  return {
    words: [...indexes.keys()],
    places,
    titleIndexes: titleWords.flatMap((word) => indexes.get(word) ?? []),
  };
}
