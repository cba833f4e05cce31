import { extname } from "node:path/posix";
import { onlyRow, sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";

// With a number added, a name still fits the 255 bytes that most disks allow a download.
const LONGEST_STEM_BYTES = 200;
const LONGEST_EXTENSION = 20;

/** Control characters, and the marks that turn text around to disguise an extension. */
const INVISIBLE = /[\p{Cc}\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/gu;

function split(name: string): { stem: string; extension: string } {
  const extension = extname(name).length > LONGEST_EXTENSION ? "" : extname(name);
  return { stem: name.slice(0, name.length - extension.length), extension };
}

/** In lower case, without its dot. */
export const extensionOf = (name: string): string => split(name).extension.slice(1).toLowerCase();

export const withExtension = (name: string, extension: string): string => `${split(name).stem}.${extension}`;

/** A name as it was given, in any script, without folders or invisible characters. Cleaning twice changes nothing. */
export function cleanName(given: string): string {
  const base = given.slice(Math.max(given.lastIndexOf("/"), given.lastIndexOf("\\")) + 1).slice(-2000);
  const visible = base.toWellFormed().replace(INVISIBLE, "").normalize().trim();
  const { stem, extension } = split(visible.replace(/[.\s]+$/, "").replace(/^\./, "file."));
  return (withinBytes(stem) || "file") + extension;
}

function withinBytes(stem: string): string {
  const number = /-\d{1,7}$/.exec(stem)?.[0] ?? "";
  const words = stem.slice(0, stem.length - number.length);
  const { read } = new TextEncoder().encodeInto(words, new Uint8Array(LONGEST_STEM_BYTES));
  return words.slice(0, read) + number;
}

/**
 * The first of `photo.jpg`, `photo-2.jpg`, … that is free, or that already holds these very bytes.
 * The caller holds the lock on the weblog's uploads.
 */
export async function nameFor(tx: Parts, weblogId: number, name: string, sha256: string): Promise<string> {
  const { stem, extension } = split(name);
  const rows = await sql<{ name: string }>(
    tx.db,
    `with recursive tried (number, name) as (
       select 1, $2::text || $3::text
       union all
       select number + 1, $2 || '-' || (number + 1) || $3 from tried
       where (select sha256 from uploads where weblog_id = $1 and lower(name) = lower(tried.name)) <> $4)
     select name from tried order by number desc limit 1`,
    [weblogId, stem, extension, sha256],
  );
  return onlyRow(rows).name;
}
