import type { Entry } from "../entries/entry.js";
import type { EntryChange, ImportedEntries } from "../entries/hooks.js";
import { prepared, sql } from "../platform/database/sql.js";
import { linksIn } from "../platform/html/links.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";

const LONGEST_NAME = 255;

/** The name of the weblog's own file that an address leads to, if it does. */
export function uploadNameIn(
  { urls }: Parts,
  weblog: { handle: string },
  address: string,
): string | undefined {
  const own = urls.parse(address, { from: urls.weblog(weblog) });
  const name = own?.kind === "upload" && own.handle === weblog.handle ? own.name : "";
  return name !== "" && name.length <= LONGEST_NAME ? name : undefined;
}

function namesUsedBy(parts: Parts, weblog: Weblog, { summaryHtml, textHtml, enclosure }: Entry): string[] {
  const html = summaryHtml + textHtml;
  const links = html.includes(parts.urls.upload(weblog, "")) ? linksIn(html) : [];
  const names = [...links, ...(enclosure ? [enclosure.url] : [])].map((link) =>
    uploadNameIn(parts, weblog, link),
  );
  return [...new Set(names.filter((name) => name !== undefined))];
}

export async function recordUses(tx: Parts, { weblog, entry, before }: EntryChange): Promise<void> {
  if (before) await prepared(tx.db, "delete from upload_uses where entry_id = $1", [entry.id]);
  await addUses(tx, { weblog, entries: [entry] });
}

export async function addUses(tx: Parts, { weblog, entries }: ImportedEntries): Promise<void> {
  const uses = entries.flatMap((entry) =>
    namesUsedBy(tx, weblog, entry).map((name) => ({ id: entry.id, name })),
  );
  if (uses.length === 0) return;
  await prepared(
    tx.db,
    `insert into upload_uses (weblog_id, entry_id, name)
     select $1, * from unnest($2::integer[], $3::text[]) on conflict do nothing`,
    [weblog.id, uses.map(({ id }) => id), uses.map(({ name }) => name)],
  );
}

export type UsingEntry = Pick<Entry, "id" | "title" | "status" | "enclosure">;

/** The entries that show, link to or enclose this file, newest first. */
export const entriesUsing = (parts: Parts, weblog: Weblog, name: string): Promise<UsingEntry[]> =>
  sql(
    parts.db,
    `select id, title, status, enclosure from entries where weblog_id = $1 and id in (
       select entry_id from upload_uses where weblog_id = $1 and lower(name) = lower($2))
     order by id desc`,
    [weblog.id, name],
  );
