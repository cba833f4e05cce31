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

serveWork(async (job: SpellingJob): Promise<string[]> => {
  const speller = await spellerFor(job.dictionary);
  if ("suggest" in job) return speller.suggest(plainSpelling(job.suggest));
  const { check: source, dictionary } = job;
  const html = `${await readMarkup(source.summary, source)}\n${await readMarkup(source.text, source)}`;
  return proseWords(html, dictionary.script).filter((word) => !speller.correct(plainSpelling(word)));
});
