import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Knex } from "knex";
import { OperatorError } from "../errors.js";
import { packagePath } from "../paths.js";
import { lockUntilCommit, sql } from "./sql.js";

const folder = packagePath("migrations");

export const migrationNames = (): string[] =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".sql"))
    .sort();

/** Applies the missing ones among `names`, each in its own transaction, under a lock that a crash releases. */
export async function migrate(db: Knex, names = migrationNames()): Promise<void> {
  const applyNext = async (tx: Knex): Promise<boolean> => {
    await lockUntilCommit(tx, "migrations");
    await tx.raw(`create table if not exists migrations (
      name text primary key, applied_at timestamptz not null default now())`);
    const applied = (await sql<{ name: string }>(tx, "select name from migrations")).map(({ name }) => name);
    const unknown = applied.find((name) => !names.includes(name));
    if (unknown) {
      throw new OperatorError(
        `A newer Platen has upgraded this database (${unknown}), so this one leaves it untouched; run the newer version.`,
      );
    }
    const next = names.find((name) => !applied.includes(name));
    if (!next) return false;
    await tx.raw(readFileSync(join(folder, next), "utf8").replaceAll("?", "\\?"));
    await tx("migrations").insert({ name: next });
    return true;
  };
  while (await db.transaction(applyNext));
}
