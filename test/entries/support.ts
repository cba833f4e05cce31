import { join } from "node:path";
import { connect } from "../../src/platform/database/connect.js";
import { migrate, migrationNames } from "../../src/platform/database/migrate.js";
import { sql } from "../../src/platform/database/sql.js";
import { restoreBackup } from "../../src/backup/restore-backup.js";
import { writeBackup } from "../../src/backup/write-backup.js";
import { createDatabase, temporaryFolder } from "../support/database.js";

/** An open form, which autosaves as the page's script does. */
export async function openForm(writer, url) {
  const page = await writer.open(url);
  const { id, version, requestKey, _basis } = Object.fromEntries(page.form("Save as Draft").fields);
  let edits = 0;
  return {
    async autosave(fields) {
      const answer = await writer.request(writer.editor("autosave"), {
        method: "POST",
        headers: {
          Accept: "application/json",
          "Content-Type": "application/json",
          "X-Form-Token": page.token,
        },
        body: JSON.stringify({ id, version, requestKey, _basis, edits: ++edits, ...fields }),
      });
      return answer.status === 200 ? answer.json : answer.status;
    },
    submit: (button, fields) => writer.submit(page, button, { edits, ...fields }),
  };
}

/** Ticks entries on Edit Entries and presses a button. Gives the words of the answer. */
export async function onList(writer, button, entries) {
  const query = ["Restore", "Delete for Good"].includes(button) ? "?status=trashed" : "";
  const ids = [entries].flat().map(({ id }) => id);
  return (await writer.submit(writer.editor(`entries${query}`), button, { ids })).text;
}

const LAST_OF_FIRST_RELEASE = "141-search-sample.sql";
const TABLES = `users sessions weblogs members categories entries entry_revisions former_anchors
  templates template_revisions template_origins`.split(/\s+/);

/** Cuts the site down to the columns of the first release, and restores a backup of that over it. */
export async function upgradeFromFirstRelease({ parts }) {
  const database = await createDatabase({ empty: true });
  const db = connect({ connectionString: database.url }, parts.log);
  const file = join(temporaryFolder(), "old.zip");
  try {
    await migrate(
      db,
      migrationNames().filter((name) => name <= LAST_OF_FIRST_RELEASE),
    );
    for (const table of TABLES) {
      const [{ rows }] = await sql(parts.db, `select json_agg(t)::text as rows from ${table} t`);
      await sql(db, `insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [rows]);
      if (await db.schema.hasColumn(table, "id"))
        await sql(db, `select setval(pg_get_serial_sequence('${table}', 'id'), max(id)) from ${table}`);
    }
    await writeBackup({ ...parts, db }, file);
  } finally {
    await db.destroy();
    await database.drop();
  }
  await restoreBackup(parts, file, { replace: true });
}
