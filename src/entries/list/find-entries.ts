import { DateTime } from "luxon";
import { may, type Actor } from "../../platform/actor.js";
import { literalPattern, sql } from "../../platform/database/sql.js";
import { invalidField } from "../../platform/errors.js";
import { withDescendants } from "../../platform/lists.js";
import type { Parts } from "../../platform/parts.js";
import { idFrom } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { listCategories } from "../categories/category.js";
import { STAYS_IN_TRASH } from "../delete-entry.js";
import { isPublicSql, stateOf, type Entry } from "../entry.js";
import { mayEdit } from "../save-entry.js";
import { hasTagSql, normalizeTag, wantedTag } from "../tags.js";

const MOST_WORDS = 10;
const AS_READ = `replace(replace(replace(replace(
  regexp_replace(e.summary_html || ' ' || e.text_html, '<[^>]*>', '', 'g'),
  '&lt;', '<'), '&gt;', '>'), '&quot;', '"'), '&amp;', '&')`;

export const filterNames = ["q", "status", "category", "tag", "author", "from", "until"] as const;
export type Filters = Partial<Record<(typeof filterNames)[number], string | undefined>>;

type Row = Pick<Entry, "id" | "title" | "anchor" | "kind" | "status" | "authorId" | "tags" | "pinned"> &
  Pick<Entry, "trashedFrom" | "publishedAt" | "updatedAt" | "version"> & {
    authorName: string;
    categoryName: string;
    staysInTrash: boolean;
  };

export type ListedEntry = Row & { state: string; editable: boolean };

/** `now` gives the placeholder of the present time. */
const conditionOfStatus = new Map<string, (now: () => string) => string>([
  ["published", (now) => isPublicSql(now())],
  // Naming the kinds lets the index of published entries be used.
  [
    "scheduled",
    (now) => `e.status = 'published' and e.kind in ('post', 'page') and e.published_at > ${now()}`,
  ],
  ["pending", () => "e.status = 'pending'"],
  ["draft", () => "e.status = 'draft'"],
  ["page", () => "e.kind = 'page' and e.status <> 'trashed'"],
  ["trashed", () => "e.status = 'trashed'"],
]);

export const listedStatuses = [...conditionOfStatus.keys()];

/** A weblog's entries for its members, newest first. A limited blogger finds their own and the public ones. */
export async function findEntries(
  { parts, actor, weblog }: { parts: Parts; actor: Actor; weblog: Weblog },
  { q = "", status = "", category, tag, author, from, until }: Filters,
  { offset = 0, limit }: { offset?: number; limit: number },
): Promise<ListedEntry[]> {
  const now = parts.clock.now();
  const values: unknown[] = [weblog.id];
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const date = "coalesce(e.published_at, e.updated_at)";
  const words = q.split(/\s+/).filter(Boolean).slice(0, MOST_WORDS);
  const wanted = wantedTag(tag, weblog.locale);
  const conditions = [
    "e.weblog_id = $1",
    conditionOfStatus.get(status)?.(() => bind(now)) ?? "e.status <> 'trashed'",
    !may(actor, weblog, "editAll") && `(e.author_id = ${bind(actor.id)} or ${isPublicSql(bind(now))})`,
    category && `e.category_id = any(${bind(await categoryIds(parts, weblog, idFrom(category)))})`,
    wanted && hasTagSql(wanted, bind),
    author && `e.author_id = ${bind(idFrom(author))}`,
    from && `${date} >= ${bind(day("from", from, weblog).toJSDate())}`,
    until && `${date} <= ${bind(day("until", until, weblog).endOf("day").toJSDate())}`,
    ...words.map((word) => hasWord(word, bind)),
  ];
  const order = /^(draft|pending|trashed)$/.test(status) ? "e.updated_at" : date;
  const rows = await sql<Row>(
    parts.db,
    `select e.id, e.title, e.anchor, e.kind, e.status, e.author_id, e.tags, e.pinned, e.trashed_from,
            e.published_at, e.updated_at, e.version, ${status === "trashed" ? STAYS_IN_TRASH : "false"} as stays_in_trash,
            coalesce((select full_name from users where id = e.author_id), e.byline) as author_name,
            (select name from categories where id = e.category_id) as category_name
     from entries e where ${conditions.filter(Boolean).join(" and ")}
     order by ${order} desc, e.id desc offset ${bind(offset)} limit ${bind(limit)}`,
    values,
  );
  return rows.map((row) => ({ ...row, state: stateOf(row, now), editable: mayEdit(actor, weblog, row) }));
}

/** Looks at the words as they read, and for an address or a file's name in the markup too. */
function hasWord(word: string, bind: (value: unknown) => string): string {
  const pattern = bind(`%${literalPattern(word)}%`);
  const inSource = `e.summary ilike ${pattern} or e.text ilike ${pattern}`;
  if (/\w[./@]+\w/.test(word)) return `(e.title ilike ${pattern} or ${inSource})`;
  const escaped = word.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const inHtml = bind(`%${literalPattern(escaped)}%`);
  // Taking the tags out is slow, so it is done only where the word is there at all.
  return `(e.title ilike ${pattern} or case when ${inSource} or e.summary_html ilike ${inHtml}
    or e.text_html ilike ${inHtml} then ${AS_READ} ilike ${pattern} end)`;
}

async function categoryIds(parts: Parts, weblog: Weblog, id: number): Promise<number[]> {
  const categories = await listCategories(parts, weblog);
  const category = categories.find((each) => each.id === id);
  return category ? withDescendants(categories, category).map((each) => each.id) : [];
}

function day(field: string, typed: string, weblog: Weblog): DateTime {
  const start = DateTime.fromFormat(typed, "yyyy-MM-dd", { zone: weblog.timeZone });
  if (!start.isValid || start.year < 1000) throw invalidField(field, "entries.invalidDay");
  return start;
}

/** The weblog's tags that hold `text`: those that begin with it first, then the most used. */
export async function suggestTags(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  text: string,
): Promise<string[]> {
  const rows = await sql<{ tag: string }>(
    parts.db,
    `select tag from entries e, unnest(e.tags) tag
     where e.weblog_id = $1 and e.status <> 'trashed' and strpos(tag, $2) > 0
       and ($4 or e.author_id = $5 or ${isPublicSql("$3")})
     group by tag order by starts_with(tag, $2) desc, count(*) desc, tag limit 12`,
    [
      weblog.id,
      normalizeTag(text, weblog.locale),
      parts.clock.now(),
      may(actor, weblog, "editAll"),
      actor.id,
    ],
  );
  return rows.map(({ tag }) => tag);
}
