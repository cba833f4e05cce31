import { hash, verify } from "@node-rs/argon2";
import { z } from "zod";
import { randomToken } from "../platform/secrets.js";

export const newPassword = z.string().min(8).max(1000);

// One password typed on two keyboards may arrive in two Unicode forms.
const normalized = (password: string): string => password.normalize("NFKC");

/** Argon2id, salted, at the cost that OWASP advises. */
export const hashPassword = (password: string): Promise<string> =>
  hash(normalized(password), { memoryCost: 19 * 1024, timeCost: 2 });

let decoy: Promise<string> | undefined;

/** Takes as long without a hash, so that the time does not tell which names exist. */
export async function passwordMatches(passwordHash: string | undefined, password: string): Promise<boolean> {
  return verify(passwordHash ?? (await (decoy ??= hashPassword(randomToken()))), normalized(password));
}
