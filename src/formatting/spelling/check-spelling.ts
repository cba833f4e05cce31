import { z } from "zod";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { MINUTE, SECOND } from "../../platform/clock.js";
import { refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { line, listOf, longText, MB, validate } from "../../platform/validation.js";
import { WorkerPool, WorkOverrun } from "../../platform/workers/worker-pool.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { formats } from "../to-html.js";
import { dictionaryFor } from "./dictionaries.js";
import { oneWord, withoutOwnWords } from "./own-words.js";
import type { SpellingJob } from "./spelling-worker.js";

const MOST_WORDS = 1000;
const MOST_SUGGESTIONS = 6;

const speller = new WorkerPool<SpellingJob, string[]>("formatting/spelling/spelling-worker", {
  threads: 2,
  deadline: 30 * SECOND,
  idleLifetime: 2 * MINUTE,
});

const ask = (weblog: Weblog, job: SpellingJob): Promise<string[]> =>
  speller.run(weblog, job).catch((error: unknown) => {
    throw error instanceof WorkOverrun ? refuse("invalid", "spelling.tooSlow") : error;
  });

const textToCheck = z.object({
  format: z.enum(formats).default("html"),
  plugins: listOf(line(50)).default([]),
  title: longText(MB).default(""),
  summary: longText(5 * MB).default(""),
  text: longText(5 * MB),
});

export interface Spelling {
  /** Whether there is a dictionary for the weblog's language. */
  available: boolean;
  /** Each unknown word once, as typed, in the order of the text. */
  words: string[];
}

/** `source` has a `text`, and may have a `format`, `plugins`, a `title` and a `summary`. */
export async function checkSpelling(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  source: unknown,
): Promise<Spelling> {
  requirePermission(actor, weblog, "write");
  const check = validate(textToCheck, source);
  const dictionary = dictionaryFor(weblog.locale);
  if (!dictionary) return { available: false, words: [] };
  const words = await withoutOwnWords(parts, actor, await ask(weblog, { dictionary, check }));
  return { available: true, words: words.slice(0, MOST_WORDS) };
}

/** What `input.word` may have been meant to be, the likeliest first. */
export async function suggestSpellings(actor: Actor, weblog: Weblog, input: unknown): Promise<string[]> {
  requirePermission(actor, weblog, "write");
  const { word } = validate(oneWord, input);
  const dictionary = dictionaryFor(weblog.locale);
  return dictionary ? (await ask(weblog, { dictionary, suggest: word })).slice(0, MOST_SUGGESTIONS) : [];
}
