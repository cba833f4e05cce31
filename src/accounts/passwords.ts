import { createHash, randomInt } from "node:crypto";
import { hash, verify } from "@node-rs/argon2";
import { z } from "zod";
import { invalidField } from "../platform/errors.js";
import { randomToken } from "../platform/secrets.js";
import { Slots } from "../platform/slots.js";
import { validate } from "../platform/validation.js";

export const newPassword = z.string().min(8).max(1000);

/** From a form that asks twice, since someone without an address cannot mend a slip by mail. */
export function repeatedPassword(input: unknown): string {
  const typed = validate(z.object({ password: newPassword, passwordAgain: z.string() }), input);
  if (typed.password !== typed.passwordAgain) throw invalidField("passwordAgain", "accounts.passwordsDiffer");
  return typed.password;
}

// One password typed on two keyboards may arrive in two Unicode forms.
const normalized = (password: string): string => password.normalize("NFKC");

// Hashing must leave some of the four threads that files and gzip need too. Logins take turns in `limitGuesses`.
const hashing = new Slots(2);

/** Argon2id, salted, at the cost that OWASP advises. */
export const hashPassword = (password: string): Promise<string> =>
  hashing.within(() => hash(normalized(password), { memoryCost: 19 * 1024, timeCost: 2 }));

let decoy: Promise<string> | undefined;

/** Takes as long without a hash, so that the time does not tell which names exist. */
export async function passwordMatches(
  passwordHash: string | null | undefined,
  password: string,
): Promise<boolean> {
  const expected = passwordHash ?? (await (decoy ??= hashPassword(randomToken())));
  return hashing.within(() => verify(expected, normalized(password)));
}

// No letter or digit that is easily taken for another.
const ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789";

/** A secret that a person may have to type, in groups of four characters. Each group holds nearly 20 bits. */
export function typableSecret(groups: number): string {
  const group = (): string => Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
  return Array.from({ length: groups }, group).join("-");
}

/** For secrets that we made at random, which are too long to be guessed from a fast hash. */
export const fastHash = (secret: string): string => createHash("sha256").update(secret).digest("base64url");

/** The same however the secret was spaced or capitalised, and on whichever keyboard. */
export const plainSecret = (typed: string): string =>
  typed
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{Pd}ー]/gu, "");

export const typedSecretHash = (typed: string): string => fastHash(plainSecret(typed));
