import { isPublicSql } from "../entries/entry.js";
import {
  COLUMNS_BESIDE_HTML,
  dependOnEntries,
  nowForReaders,
  PUBLIC_ENTRY_JOINS,
  type PublicEntry,
  type Reading,
} from "../entries/public-entries.js";
import type { Rights } from "../platform/actor.js";
import { onlyRow, prepared } from "../platform/database/sql.js";
import { directionOf } from "../platform/i18n/letters.js";
import type { Parts } from "../platform/parts.js";
import { wholeNumber } from "../platform/validation.js";
import { IS_LISTED, isOpenToReader, valuesOfReader } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { findMatches, RANKED, type Search } from "./find-matches.js";
import { locateTerms } from "./locate-terms.js";
import { hasAllTerms, hasAnyTerm, LONGEST_QUERY, readQuery } from "./query.js";
import { marked, snippet } from "./snippets.js";
import { stemmersFor } from "./stems.js";

const PAGE_SIZE = 10;
const LAST_PAGE = 1000;
const pageNumber = wholeNumber(1, LAST_PAGE);

/** Its summary and its text are both the snippet, so a hit costs the same however long the entry is. */
export type Hit = PublicEntry & { titleHtml: string; snippetHtml: string; direction: string };

export interface Results {
  /** What was looked for, cut to the longest query. */
  text: string;
  hits: Hit[];
  /** Counting stops early; `hasMore` then says that there are more than `count`. */
  count: number;
  hasMore: boolean;
  previousPage: number | undefined;
  nextPage: number | undefined;
}

/** One page of the public entries that match `q`, in one weblog, or in all that are listed or open to `reader`. */
export async function searchEntries(
  reading: Reading,
  query: { q?: string | undefined; page?: string | undefined },
  {
    weblog,
    categoryIds,
    reader,
  }: { weblog?: Weblog; categoryIds?: number[] | undefined; reader?: Rights | undefined } = {},
): Promise<Results> {
  const { parts } = reading;
  const text = [...(query.q ?? "").trim()].slice(0, LONGEST_QUERY).join("");
  const page = pageNumber.safeParse(query.page ?? 1).data ?? 1;
  const { locales, unlistedIds } = weblog
    ? { locales: [weblog.locale], unlistedIds: [] }
    : await scopeOf(reading, reader);
  const stemmers = stemmersFor(locales);
  const terms = await readQuery(parts, stemmers, text);
  const search = { terms, now: await nowForReaders(reading, weblog), weblog, unlistedIds, categoryIds };

  const end = page * PAGE_SIZE;
  const ids = terms.length > 0 ? await findMatches(parts, search, end) : [];
  const counted = Math.max(RANKED, end);
  const lastPage = Math.ceil(ids.length / PAGE_SIZE);
  return {
    text,
    hits: dependOnEntries(reading, await loadHits(parts, search, stemmers, ids.slice(end - PAGE_SIZE, end))),
    count: Math.min(ids.length, counted),
    hasMore: ids.length > counted,
    previousPage: Math.min(page - 1, lastPage) || undefined,
    nextPage: page < Math.min(lastPage, LAST_PAGE) ? page + 1 : undefined,
  };
}

interface Scope {
  locales: string[];
  unlistedIds: number[];
}

async function scopeOf(reading: Reading, reader: Rights | undefined): Promise<Scope> {
  const listed = await siteScope(reading);
  if (!reader || listed.unlistedIds.length === 0) return listed;
  const own = await prepared<Pick<Weblog, "id" | "locale">>(
    reading.parts.db,
    `select id, locale from weblogs w where w.visibility <> 'public' and ${isOpenToReader("$1", "$2")}`,
    valuesOfReader(reader),
  );
  const ids = new Set(own.map(({ id }) => id));
  return {
    locales: [...new Set([...listed.locales, ...own.map(({ locale }) => locale)])],
    unlistedIds: listed.unlistedIds.filter((id) => !ids.has(id)),
  };
}

const siteScope = ({ parts, freshness }: Reading): Promise<Scope> =>
  parts.cache.remember("search scope", freshness, async (own) => {
    own.dependsOn("site");
    const text = `select array(select distinct locale from weblogs w where ${IS_LISTED}) as locales,
      array(select id from weblogs w where not (${IS_LISTED})) as unlisted_ids`;
    return onlyRow(await prepared<Scope>(parts.db, text, []));
  });

async function loadHits(parts: Parts, search: Search, stemmers: string[], ids: number[]): Promise<Hit[]> {
  if (ids.length === 0) return [];
  const { terms, now } = search;
  // `offset 0` has Postgres fetch by id first. It might otherwise read an index of all published entries.
  const rows = await prepared<PublicEntry & { passage: string }>(
    parts.db,
    `select ${COLUMNS_BESIDE_HTML},
       coalesce((select text from search_passages where entry_id = e.id
        order by words @@ $3::tsquery desc, words @@ $4::tsquery desc, number limit 1), '') as passage
     from (select * from entries where id = any($1) offset 0) e ${PUBLIC_ENTRY_JOINS}
     where ${isPublicSql("$2")} order by array_position($1, e.id)`,
    [ids, now, hasAllTerms(terms), hasAnyTerm(terms)],
  );
  const texts = rows.flatMap(({ title, passage }) => [title, passage]);
  const places = await locateTerms(parts, stemmers, terms, texts);
  return rows.map(({ passage, ...entry }, index) => {
    const snippetHtml = snippet(passage, places[index * 2 + 1] ?? []);
    const paragraph = snippetHtml && `<p>${snippetHtml}</p>`;
    const titleHtml = marked(entry.title || entry.anchor, places[index * 2] ?? []);
    const direction = directionOf(entry, entry.weblogLocale);
    return {
      ...entry,
      summaryHtml: paragraph,
      textHtml: paragraph,
      digest: null,
      titleHtml,
      snippetHtml,
      direction,
    };
  });
}
