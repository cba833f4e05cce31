import { randomUUID } from "node:crypto";
import { chmodSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { inject } from "vitest";

async function run(statement) {
  const client = new pg.Client({ host: inject("postgres").socket, user: "platen", database: "postgres" });
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** A database of its own on the run's Postgres: migrated, or with `empty` as a new server gives it. */
export async function createDatabase({ empty = false } = {}) {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await run(`create database ${name} template ${empty ? "template0" : "migrated"} strategy file_copy`);
  return {
    url: `postgres://platen@/${name}?host=${encodeURIComponent(inject("postgres").socket)}`,
    drop: () => run(`drop database ${name} with (force)`),
  };
}

/** A new folder, removed when the run ends. */
export function temporaryFolder(prefix = "folder-") {
  const folder = mkdtempSync(join(inject("postgres").folder, prefix));
  chmodSync(folder, 0o711);
  return folder;
}
