import { literalPattern, sql } from "../platform/database/sql.js";
import { invalidField } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { findUser, IS_ACTIVE, type User } from "./user.js";

const MOST_NAMED = 5;
const MOST_COMPARED = 100;

// Both JavaScript and Postgres read these.
const BETWEEN_WORDS = String.raw`[\s\u00a0\u3000.,_()"“”’·・\u0027-]+`;
const ACCENTS = String.raw`[\u0300-\u036f]`;

/** Scripts in which no space sets a given name off from a family name. */
const UNSPACED = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;

const wordsOf = (name: string): string[] => name.split(new RegExp(BETWEEN_WORDS)).filter(Boolean);

const plain = (text: string): string =>
  `lower(regexp_replace(normalize(${text}, nfd), '${ACCENTS}', '', 'g'))`;

const NAMES = "(' ' || u.username || ' ' || u.full_name)";

// Regular expressions take many times as long, and most names need none.
const PLAIN_NAMES = `case when octet_length(${NAMES}) = length(${NAMES})
  then lower(translate(${NAMES}, '.,_()"''-', '        '))
  else ${plain(`regexp_replace(${NAMES}, '${BETWEEN_WORDS}', ' ', 'g')`)} end`;

/**
 * SQL for the users, as `u`, in whose username or full name each typed word begins a word, in any order, case or
 * accents. `patterns` is the placeholder of `namePatterns(typed)`. Addresses are not searched.
 */
export const hasName = (patterns: string): string =>
  `(cardinality(${patterns}::text[]) > 0 and
    ${PLAIN_NAMES} like all (array(select ${plain("pattern")} from unnest(${patterns}::text[]) pattern)))`;

export const namePatterns = (typed: string): string[] =>
  wordsOf(typed).map((word) => `%${UNSPACED.test(word) ? "" : " "}${literalPattern(word)}%`);

const wholeName = (name: string): string =>
  wordsOf(name.normalize("NFD").replace(new RegExp(ACCENTS, "g"), "").toLowerCase())
    .sort()
    .join(" ");

/**
 * The user whom a form's `field` names, by username, address or whole name. A part of a name is only answered with
 * who might be meant, since a slip must not hand anything to a stranger. The refusals show no address.
 */
export async function namedPerson(parts: Parts, field: string, typed: string): Promise<User> {
  const named = await findUser(parts, typed);
  if (named) return named;
  const alike = await sql<User>(
    parts.db,
    `select * from users u where ${hasName("$1")} and ${IS_ACTIVE}
     order by length(full_name), lower(username) limit ${MOST_COMPARED}`,
    [namePatterns(typed)],
  );
  const same = alike.filter(({ fullName }) => wholeName(fullName) === wholeName(typed));
  if (same[0] && same.length === 1) return same[0];
  if (alike.length === 0) throw invalidField(field, "members.unknownUser");
  const meant = same.length > 0 ? same : alike;
  const listed = meant.slice(0, MOST_NAMED).map(({ fullName, username }) => `${fullName} (${username})`);
  const people = [...listed, ...(meant.length > MOST_NAMED ? ["…"] : [])].join(", ");
  throw invalidField(field, same.length > 0 ? "accounts.namesakes" : "accounts.didYouMean", { people });
}
