import { loadModule, type Hunspell } from "hunspell-asm";
import { MINUTE } from "../../platform/clock.js";
import { escapeText } from "../../platform/html/escape.js";
import { serveWork } from "../../platform/workers/serve-work.js";
import { readMarkup } from "../read-markup.js";
import type { Source } from "../to-html.js";
import type { Dictionary } from "./dictionaries.js";
import { plainSpelling, unknownWords } from "./prose-words.js";

export type SpellingJob = { dictionary: Dictionary } & (
  { check: Source & { title: string } } | { suggest: string }
);

// The default of three seconds can pass on a busy machine.
const hunspell = await loadModule({ timeout: MINUTE });
const spellers = new Map<string, Hunspell>();

async function spellerFor({ packageName }: Dictionary): Promise<Hunspell> {
  let speller = spellers.get(packageName);
  if (!speller) {
    const { default: files } = (await import(packageName)) as { default: { aff: Buffer; dic: Buffer } };
    speller = hunspell.create(hunspell.mountBuffer(files.aff), hunspell.mountBuffer(files.dic));
    spellers.set(packageName, speller);
  }
  return speller;
}

serveWork(async (job: SpellingJob): Promise<string[]> => {
  const speller = await spellerFor(job.dictionary);
  if ("suggest" in job) return speller.suggest(plainSpelling(job.suggest));
  const { check: source, dictionary } = job;
  const fields = [
    escapeText(source.title),
    await readMarkup(source.summary, source),
    await readMarkup(source.text, source),
  ];
  // One by one, so that a tag left open in one does not hide the next.
  return [...new Set(fields.flatMap((html) => unknownWords(html, dictionary.script, speller.spell)))];
});
