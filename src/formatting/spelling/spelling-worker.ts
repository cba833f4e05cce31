import nspell from "nspell";
import { serveWork } from "../../platform/workers/serve-work.js";
import { readMarkup } from "../read-markup.js";
import type { Source } from "../to-html.js";
import type { Dictionary } from "./dictionaries.js";
import { plainSpelling, proseWords } from "./prose-words.js";

export type SpellingJob = { dictionary: Dictionary } & ({ check: Source } | { suggest: string });

const spellers = new Map<string, nspell>();

async function spellerFor({ packageName }: Dictionary): Promise<nspell> {
  let speller = spellers.get(packageName);
  if (!speller) {
    const { default: files } = (await import(packageName)) as { default: { aff: Buffer; dic: Buffer } };
    spellers.set(packageName, (speller = nspell(files)));
  }
  return speller;
}

/** Two letters typed in the wrong order are the commonest slip, and nspell misses some, so they come first. */
function suggestions(speller: nspell, word: string): string[] {
  const swapped = Array.from(
    { length: word.length - 1 },
    (_, at) => word.slice(0, at) + word.charAt(at + 1) + word.charAt(at) + word.slice(at + 2),
  );
  return [...new Set([...swapped.filter((each) => speller.correct(each)), ...speller.suggest(word)])];
}

serveWork(async (job: SpellingJob): Promise<string[]> => {
  const speller = await spellerFor(job.dictionary);
  if ("suggest" in job) return suggestions(speller, plainSpelling(job.suggest));
  const { check: source, dictionary } = job;
  const html = `${await readMarkup(source.summary, source)}\n${await readMarkup(source.text, source)}`;
  return proseWords(html, dictionary.script).filter((word) => !speller.correct(plainSpelling(word)));
});
