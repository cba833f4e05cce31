import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { connect } from "../../src/platform/database/connect.js";
import { openEmbeddedPostgres } from "../../src/platform/database/embedded-postgres.js";
import { migrate } from "../../src/platform/database/migrate.js";
import { createLog } from "../../src/platform/log.js";

/** One real Postgres for the whole run, with a migrated database for the tests to copy. */
export default async function setUp(project) {
  const folder = mkdtempSync(join(tmpdir(), "platen-tests-"));
  chmodSync(folder, 0o711);
  const postgres = await openEmbeddedPostgres(folder);

  const admin = new pg.Client(postgres.connection);
  await admin.connect();
  // This server is thrown away. Tests of durability start their own.
  for (const setting of ["fsync", "full_page_writes"]) await admin.query(`alter system set ${setting} = off`);
  await admin.query("select pg_reload_conf()");
  await admin.query("create database migrated");
  await admin.end();

  const db = connect({ ...postgres.connection, database: "migrated" }, createLog("warn"));
  await migrate(db).finally(() => db.destroy());

  project.provide("postgres", { socket: postgres.connection.host, folder });
  return async () => {
    await postgres.close();
    rmSync(folder, { recursive: true, force: true });
  };
}
