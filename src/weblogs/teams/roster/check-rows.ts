import { z } from "zod";
import { emailOrNone, username } from "../../../accounts/user-fields.js";
import { message, Refusal, type Message } from "../../../platform/errors.js";
import type { Parts } from "../../../platform/parts.js";
import { line, validate } from "../../../platform/validation.js";
import { teamRoles, type TeamRole } from "../team.js";
import type { RosterRow } from "./read-roster.js";

/** Why a row cannot be loaded, and the column in which to look. */
export type Problem = Message & { column?: string };

/** An address, a formula or its error, or the sum below a table. */
const NO_NAME = /@|^[#=]|^(total|summe|gesamt|count)\W*\d*$/i;

const fields = z.object({
  username: z.string().pipe(z.literal("").or(username)),
  name: line(100).refine((name) => name === "" || (/\p{L}/u.test(name) && !NO_NAME.test(name)), {
    error: "roster.problem.notAName",
  }),
  email: emailOrNone,
  team: line(100),
});

export function problemIn(schema: z.ZodType, input: unknown): Problem | undefined {
  try {
    validate(schema, input);
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return Object.entries(error.fields).map(([column, reason]) => ({ ...reason, column }))[0];
  }
}

/** Tells the role that a word means: in English, in any of the site's languages, or as a school would say it. */
export function roleReader({ catalogue }: Parts, rows: RosterRow[]): (word: string) => TeamRole | undefined {
  const words = new Map<string, TeamRole>([
    ...["", "member", "student", "pupil"].map((word) => [word, "member"] as const),
    ...["leader", "teacher"].map((word) => [word, "leader"] as const),
  ]);
  // Most lists need no other language to be loaded.
  if (rows.some(({ role }) => !words.has(role.toLowerCase())))
    for (const language of catalogue.languages)
      for (const role of teamRoles)
        words.set(catalogue.translator(language)(`teams.role.${role}`).toLowerCase(), role);
  return (word) => words.get(word.toLowerCase());
}

/** What is wrong with a row by itself, whatever the site holds. */
export function ownProblem(row: RosterRow, role: TeamRole | undefined): Problem | undefined {
  if (row.problem) return row.problem;
  if (!row.username && !row.fullName && !row.email) return message("roster.problem.nobody");
  if (!role) return { ...message("roster.problem.role"), column: "role" };
  return problemIn(fields, { ...row, name: row.fullName });
}
