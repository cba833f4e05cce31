import { z } from "zod";
import { brokenConstraint } from "../platform/database/sql.js";
import { invalidField } from "../platform/errors.js";
import { emailAddress, line, locale, timeZone } from "../platform/validation.js";

export const username = line(40)
  .min(1)
  .regex(/^[a-z0-9][\w.-]*$/i, { error: "accounts.invalidUsername" });

/** Whoever makes an account for someone else may leave its address out. */
export const emailOrNone = line(254).pipe(z.literal("").or(emailAddress));

export const profileFields = z.object({ fullName: line(100), email: emailAddress, locale, timeZone });

/** Turns a clash with another account into a refusal on its field. */
export function refuseIfTaken(error: unknown): never {
  if (brokenConstraint(error) === "users_username_taken")
    throw invalidField("username", "accounts.usernameTaken");
  if (brokenConstraint(error) === "users_email_taken") throw invalidField("email", "accounts.emailTaken");
  throw error;
}
