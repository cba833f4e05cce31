import { z } from "zod";
import type { Actor, UserActor } from "../../platform/actor.js";
import { invalidField } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { line, validate } from "../../platform/validation.js";
import { LONGEST_WORD, plainSpelling } from "./prose-words.js";

const MOST_OWN_WORDS = 10_000;

export const oneWord = z.object({
  word: line(LONGEST_WORD)
    .min(1)
    .overwrite(plainSpelling)
    .regex(/^[\p{L}\p{M}']+$/u, { error: "spelling.notOneWord" }),
});

/** The words that someone has taught Spell Check. They hold in all that person's weblogs. */
export const listOwnWords = (parts: Parts, actor: Actor): Promise<string[]> =>
  parts.db("spellingWords").where({ userId: actor.id }).orderByRaw("lower(word)").pluck<string[]>("word");

export async function learnWord(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  const { word } = validate(oneWord, input);
  if ((await listOwnWords(parts, actor)).length >= MOST_OWN_WORDS)
    throw invalidField("word", "spelling.listFull", { limit: MOST_OWN_WORDS });
  await parts.db("spellingWords").insert({ userId: actor.id, word }).onConflict().ignore();
}

export async function forgetWord(parts: Parts, actor: UserActor, input: unknown): Promise<void> {
  const { word } = validate(oneWord, input);
  await parts.db("spellingWords").where({ userId: actor.id, word }).delete();
}

/** A learnt word is right in any letter case, and with "'s". */
export async function withoutOwnWords(parts: Parts, actor: Actor, words: string[]): Promise<string[]> {
  const root = (word: string): string => plainSpelling(word).toLowerCase().replace(/'s$/, "");
  const own = new Set((await listOwnWords(parts, actor)).map(root));
  return words.filter((word) => !own.has(root(word)));
}
