import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../src/platform/database/connect.js";
import { openEmbeddedPostgres } from "../../src/platform/database/embedded-postgres.js";
import { migrate, migrationNames } from "../../src/platform/database/migrate.js";
import { createLog } from "../../src/platform/log.js";
import { createDatabase, temporaryFolder } from "../support/database.js";
import { serve, start } from "../support/platen-process.js";
import { eventually, postgresOf, query, untilHealthy } from "./support.js";

const schemaOf = (env) =>
  query(
    env,
    `select relname, attname from pg_class left join pg_attribute on attrelid = oid and attnum > 0
     where relnamespace = 'public'::regnamespace order by 1, 2`,
  );

async function migrateCalmly(env, names) {
  const db = connect({ connectionString: env.DATABASE_URL }, createLog("silent"));
  await migrate(db, names).finally(() => db.destroy());
}

test("a kill of the server or Postgres inside each migration leaves the database at a whole version", async () => {
  const folder = temporaryFolder();
  const postgres = await openEmbeddedPostgres(folder);
  onTestFinished(() => postgres.close());
  const env = {
    DATA_DIR: folder,
    DATABASE_URL: `postgres://platen@/postgres?host=${encodeURIComponent(postgres.connection.host)}`,
  };
  const calm = { DATABASE_URL: (await createDatabase({ empty: true })).url };
  const names = migrationNames();
  await migrateCalmly(env, []);

  let applied = 0;
  for (const [index, name] of names.entries()) {
    if (index < applied) continue;
    // An uncommitted row of its name holds the migration at its last statement, with all its work done.
    const holder = new pg.Client(env.DATABASE_URL).on("error", () => undefined);
    await holder.connect();
    await holder.query(`begin; insert into migrations (name) values ('${name}')`);
    const { child, finished } = start(["serve"], env);
    onTestFinished(() => void child.kill("SIGKILL"));
    await eventually(async () =>
      expect(await query(env, "select from pg_locks where not granted")).toHaveLength(1),
    );

    if (index % 2 === 0) child.kill("SIGKILL");
    else process.kill(postgresOf(env).pid, "SIGKILL");
    const { stderr } = await finished;
    if (index % 2 === 1) expect(stderr).toMatch(/^The database went away: .*\.\n$/);
    await holder.end();

    applied = (await eventually(() => query(env, "select from migrations"))).length;
    expect(applied).toBeGreaterThanOrEqual(index);
    await migrateCalmly(calm, names.slice(0, applied));
    expect(await schemaOf(env), name).toEqual(await schemaOf(calm));
  }

  await untilHealthy((await serve(env)).url);
  await migrateCalmly(calm, names);
  expect(await schemaOf(env)).toEqual(await schemaOf(calm));
});
