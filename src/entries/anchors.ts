import { literalPattern, onlyRow, prepared, sql } from "../platform/database/sql.js";
import { dayStamp } from "../platform/i18n/dates.js";
import { cutBefore, lowerCaseIn, partRaisedDigits, WITHIN_WORDS } from "../platform/i18n/letters.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { isPublic, isPublicSql, type Entry } from "./entry.js";
import { nowForReaders, type Reading } from "./public-entries.js";

const MOST_WORDS = 8;
const MOST_CHARACTERS = 60;

/** Apostrophes, Hebrew marks of abbreviation, Catalan's dot in l·l, and what only changes how letters look. */
const UNSPELLED = new RegExp(
  String.raw`['’ʼ׳״\u0640${WITHIN_WORDS}]|\p{Me}|\p{Variation_Selector}|(?<=\p{sc=Hebrew})"(?=\p{sc=Hebrew})|(?<=l)·(?=l)`,
  "gu",
);

/** A title's first words, in their own script, joined by hyphens. Empty if it has no letter or digit. */
export function anchorFrom(title: string, locale: string): string {
  // The plain form of Thai's and Lao's vowel AM is two characters that nobody types.
  const plain = partRaisedDigits(title, " ").replace(/[^\u0e33\u0eb3]+/g, (run) => run.normalize("NFKC"));
  const words = lowerCaseIn(locale, plain)
    .replace(UNSPELLED, "")
    .normalize()
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu);
  const kept = words?.slice(0, MOST_WORDS) ?? [];
  while (kept.length > 1 && [...kept.join("-")].length > MOST_CHARACTERS) kept.pop();
  const anchor = kept.join("-");
  return anchor.slice(0, cutBefore(anchor, [...anchor].slice(0, MOST_CHARACTERS).join("").length));
}

/** A typed anchor, made fit for an address. */
export const tidyAnchor = (typed: string): string =>
  typed
    .normalize()
    .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, " ")
    .trim()
    .replaceAll(" ", "-");

interface AnchorSources {
  typed?: string | undefined;
  /** From the site that an import came from. */
  old?: string | undefined;
  title: string;
  date: Date;
}

/** The one rule for an entry's anchor: its old one, else the typed one, else its title's or its day's. */
export function wantedAnchor(
  weblog: Weblog,
  { typed = "", old = "", title, date }: AnchorSources,
): { anchor: string; isAskedFor: boolean } {
  // Browsers read a segment of dots alone as a step in the path.
  const fitsAnAddress = /[^.]/.test(old) && !/[\s/\\?#\p{Cc}]/u.test(old);
  const asked = fitsAnAddress ? old.normalize() : tidyAnchor(old || typed);
  return {
    anchor: asked || anchorFrom(title || dayStamp(date, weblog.timeZone), weblog.locale) || "entry",
    isAskedFor: asked !== "",
  };
}

/** Numbers anchors as `freeAnchor` does, but in memory, so that an import knows them all before it adds an entry. */
export function anchorDispenser(present: string[]): (wanted: string) => string {
  // Each taken anchor, with the last number that was tried after it.
  const taken = new Map(present.map((anchor) => [anchor, 1]));
  return (wanted) => {
    let anchor = wanted;
    let number = taken.get(wanted) ?? 1;
    while (taken.has(anchor)) anchor = `${wanted}-${++number}`;
    taken.set(anchor, 1).set(wanted, number);
    return anchor;
  };
}

/**
 * Holds a weblog's anchors until the transaction ends. Those who add entries do so side by side, as the unique
 * index settles who gets an anchor. Whoever changes an anchor is alone.
 */
export async function lockAnchors(tx: Parts, weblog: Weblog, purpose: "add" | "change"): Promise<void> {
  const lock = purpose === "add" ? "pg_advisory_xact_lock_shared" : "pg_advisory_xact_lock";
  await prepared(tx.db, `select ${lock}(hashtextextended($1, 0))`, [`anchors of ${weblog.id}`]);
}

/**
 * `wanted`, or that with the next number, so that no other entry of the weblog has it. Call `lockAnchors` first.
 * Another entry's former address counts as taken, unless `mayTakeOver`.
 */
export async function freeAnchor(
  tx: Parts,
  weblog: Weblog,
  wanted: string,
  { entryId = 0, mayTakeOver = false }: { entryId?: number; mayTakeOver?: boolean } = {},
): Promise<string> {
  const rows = await sql<{ anchor: string }>(
    tx.db,
    `with taken as (
       select anchor from entries where weblog_id = $1 and id <> $2 and (anchor = $3 or anchor like $4)
       union all
       select anchor from former_anchors
       where weblog_id = $1 and entry_id <> $2 and (anchor = $3 and not $5 or anchor like $4))
     select anchor from generate_series(1, (select count(*) + 1 from taken)) number,
                        concat($3::text, '-' || nullif(number, 1)) anchor
     where anchor not in (select anchor from taken) order by number limit 1`,
    [weblog.id, entryId, wanted, `${literalPattern(wanted)}-%`, mayTakeOver],
  );
  return onlyRow(rows).anchor;
}

/** Keeps the address that an entry had, if readers may hold it. A scheduled entry's may have been given out. */
export async function keepFormerAnchor(tx: Parts, before: Entry, entry: Entry): Promise<void> {
  const mayBeHeld = (before.trashedFrom ?? before.status) === "published" || before.wasPublic !== false;
  if (before.anchor === entry.anchor || !before.anchorFixed || !mayBeHeld) return;
  const conflict = tx
    .db("formerAnchors")
    .insert({ weblogId: entry.weblogId, anchor: before.anchor, entryId: entry.id })
    .onConflict(["weblogId", "anchor"]);
  // An address that another entry had earlier stays with that one, unless this one answers readers in its place.
  const now = tx.clock.now();
  await (isPublic(before, now) && isPublic(entry, now) ? conflict.merge() : conflict.ignore());
}

/** The public entry that has this anchor, or else the one that once had it. */
export async function entryAtAnchor(
  reading: Reading,
  weblog: Weblog,
  anchor: string,
): Promise<Pick<Entry, "anchor" | "kind"> | undefined> {
  const [entry] = await sql<Pick<Entry, "anchor" | "kind">>(
    reading.parts.db,
    `select e.anchor, e.kind from entries e
     where ${isPublicSql("$3")} and e.id in (
       select id from entries where weblog_id = $1 and anchor = $2
       union all select entry_id from former_anchors where weblog_id = $1 and anchor = $2)
     order by e.anchor = $2 desc limit 1`,
    [weblog.id, anchor.normalize(), await nowForReaders(reading, weblog)],
  );
  return entry;
}
