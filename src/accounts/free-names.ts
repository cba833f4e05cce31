import { sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";

/** Gives the nearest free name for a wish, and takes it. */
export type NameGiver = (wish: string) => string;

/** `column` is SQL for the table's names in lower case. Only the `wishes` may be asked for. */
export async function freeNames(
  parts: Parts,
  { table, column, joiner }: { table: string; column: string; joiner: string },
  wishes: string[],
  reserved: string[],
): Promise<NameGiver> {
  const stems = wishes.map((wish) => wish.replace(/[\d-]+$/, ""));
  const rows = await sql<{ name: string }>(
    parts.db,
    `select ${column} as name from ${table} where rtrim(${column}, '0123456789-') in (select unnest($1::text[]))`,
    [stems],
  );
  const taken = new Set([...reserved, ...rows.map(({ name }) => name)]);
  const lastNumbers = new Map<string, number>();
  return (wish) => {
    let name = wish;
    let number = lastNumbers.get(wish) ?? 1;
    while (taken.has(name)) name = `${wish}${/\d$/.test(wish) ? "-" : joiner}${++number}`;
    lastNumbers.set(wish, number);
    taken.add(name);
    return name;
  };
}

// With room for a number.
const LONGEST = 32;

/** Gives the username that suits a person, such as `ana.ruiz`, whether or not it is free. */
export async function usernameMaker(locale: string): Promise<(fullName: string, email: string) => string> {
  const { default: anyAscii } = await import("any-ascii");
  const fromWords = (text: string): string => {
    // The library reads these characters as Chinese, which would misname anyone else.
    if (/\p{sc=Han}/u.test(text) && !locale.startsWith("zh")) text = text.replace(/[^\p{sc=Latin}]/gu, " ");
    const words =
      anyAscii(text)
        .toLowerCase()
        .replace(/['`]/g, "")
        .match(/[a-z0-9]+(-[a-z0-9]+)*/g) ?? [];
    const whole = words.join(".");
    return (whole.length > LONGEST ? `${words[0]}.${words.at(-1)}` : whole)
      .slice(0, LONGEST)
      .replace(/[.-]$/, "");
  };
  return (fullName, email) =>
    fromWords(fullName.replace(/^([^,]+), ([^,]+)$/, "$2 $1")) ||
    fromWords(email.split("@")[0] ?? "") ||
    "user";
}
