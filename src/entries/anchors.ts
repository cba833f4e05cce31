import { literalPattern, lockUntilCommit, sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";

const MOST_WORDS = 8;
const MOST_CHARACTERS = 60;

/** A title's first words, in their own script, joined by hyphens. Empty if it has no letter or digit. */
export function anchorFrom(title: string): string {
  const words =
    title
      .normalize("NFKC")
      .toLowerCase()
      .replace(/['’]/g, "")
      .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
  const kept = words.slice(0, MOST_WORDS);
  while (kept.length > 1 && [...kept.join("-")].length > MOST_CHARACTERS) kept.pop();
  return [...kept.join("-")].slice(0, MOST_CHARACTERS).join("");
}

/** `wanted`, or that with the next number, so that no other entry of the weblog has it. */
export async function freeAnchor(tx: Parts, weblog: Weblog, wanted: string, entryId = 0): Promise<string> {
  await lockUntilCommit(tx.db, `anchors of ${weblog.id}`);
  const rows = await sql<{ anchor: string }>(
    tx.db,
    "select anchor from entries where weblog_id = $1 and id <> $2 and (anchor = $3 or anchor like $4)",
    [weblog.id, entryId, wanted, `${literalPattern(wanted)}-%`],
  );
  const taken = new Set(rows.map(({ anchor }) => anchor));
  let anchor = wanted;
  for (let number = 2; taken.has(anchor); number++) anchor = `${wanted}-${number}`;
  return anchor;
}
