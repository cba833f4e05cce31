import { entryAtAnchor } from "../entries/anchors.js";
import { sql } from "../platform/database/sql.js";
import type { PublicResponse } from "../platform/http/finished-response.js";
import {
  movedTo,
  publicPage,
  siteReaders,
  type PublicAddress,
  type PublicVisit,
} from "../platform/http/public-routes.js";
import type { Parts } from "../platform/parts.js";
import { storable } from "../platform/validation.js";
import { IS_LISTED, readableWeblog, weblogReaders } from "../weblogs/readers.js";
import { reservedHandles } from "../weblogs/weblog-fields.js";
import type { Weblog } from "../weblogs/weblog.js";
import type { OldList } from "./incoming.js";
import { percentDecoded } from "./reading/values.js";

const LONGEST_ADDRESS = 600;
/** How WordPress names a post or a page, whatever its permalinks look like. */
const QUERY = ["p", "page_id"];
/** Files that browsers and crawlers take to speak for the whole site. */
const SITE_FILE = /^(\.|(robots|ads|humans|security)\.txt$|sitemap.*\.xml$|favicon\.|apple-touch-icon)/i;
const WEBLOG_PAGE = /^((entry|tags|authors)\/[^/]*|\d{6}|\d{8}|search|sitemap[^/]*\.xml)\/?$/i;

function normalAddress(path: string, id: string | null | undefined): string | undefined {
  const plain = storable(path)
    .normalize()
    .toLowerCase()
    .replace(/\/(index\.(html?|php))?$/, "");
  const address = id && /^\d+$/.test(id) ? `${plain}/?p=${id}` : plain;
  return address.length > 1 && address.length <= LONGEST_ADDRESS ? address : undefined;
}

/** The form in which an old address is stored and compared: its path, without what servers ignore. */
export function oldAddressOf(link: string): string | undefined {
  const url = link ? URL.parse(link, "http://old.invalid") : null;
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  const id = QUERY.map((name) => url.searchParams.get(name)).find(Boolean);
  // Any other query may be what told one entry from the next.
  if (!id && [...url.searchParams.keys()].some((name) => !/^(utm_|m$|showComment$)/.test(name)))
    return undefined;
  return normalAddress(percentDecoded(url.pathname), id);
}

export type StoredList = Pick<OldList, "format"> & { category: string; tag: string };

function addressOfList(
  { urls }: Parts,
  weblog: Weblog,
  { format, category: catname, tag }: StoredList,
): string {
  if (format !== "page") return urls.feed(format, weblog, { catname, tag });
  return tag ? urls.tag(weblog, tag) : urls.weblog(weblog, { catname });
}

/** To the entry or list that had this path: in one weblog, or else in the first that brought the path here. */
async function follow(
  visit: PublicVisit,
  path: string,
  weblogId?: number,
): Promise<PublicResponse | undefined> {
  const { parts, query, freshness } = visit;
  const spellings = [path, parts.urls.basePath + path].flatMap(
    (each) => normalAddress(each, query.p ?? query.page_id) ?? [],
  );
  if (spellings.length === 0) return undefined;
  freshness.dependsOn("site");
  // With `+ 0`, Postgres finds the address by its index, and does not walk the table in the order of its ids.
  const first =
    "where o.address = any($1) and ($2::integer is null or o.weblog_id = $2) order by o.id + 0 limit 1";
  // Anyone can guess `/feed`, so on this host it must not give away a weblog that is not listed.
  const [row] = await sql<{ handle: string; anchor: string; list: StoredList | null }>(
    parts.db,
    `(select w.handle, e.anchor, null::jsonb as list from old_addresses o
      join entries e on e.id = o.entry_id join weblogs w on w.id = o.weblog_id ${first})
     union all (select w.handle, '', to_jsonb(o) from old_lists o
      join weblogs w on w.id = o.weblog_id and ($2::integer is not null or ${IS_LISTED}) ${first})
     order by list nulls first limit 1`,
    [spellings, weblogId],
  );
  const weblog = row && (await readableWeblog(visit, row.handle, visit.viewer?.person()));
  // With a query it was another list, such as Roller's feed of one category, which a later route may know.
  if (weblog && row.list)
    return Object.keys(query).length === 0 ? movedTo(addressOfList(parts, weblog, row.list)) : undefined;
  const entry = weblog && (await entryAtAnchor(visit, weblog, row.anchor));
  return entry?.anchor === row?.anchor && weblog && entry
    ? movedTo(parts.urls.entry(weblog, entry.anchor))
    : undefined;
}

const hasPostId = ({ query }: PublicAddress): boolean => Boolean(query.p ?? query.page_id);

const underWeblog = publicPage({
  path: "/page/:handle{/*rest}",
  gate: weblogReaders,
  query: QUERY,
  wants: (address) => (address.param("rest") ? !WEBLOG_PAGE.test(address.param("rest")) : hasPostId(address)),
  async respond(visit) {
    const rest = visit.param("rest");
    const { weblog } = visit;
    const isStandalonePage =
      /^[^/]+\/?$/.test(rest) && (await entryAtAnchor(visit, weblog, rest.replace("/", "")))?.kind === "page";
    return isStandalonePage ? undefined : follow(visit, `/${rest}`, weblog.id);
  },
});

const firstSegment = (path: string): string => path.split("/")[0] ?? "";

const onThisHost = publicPage({
  path: "/*rest",
  gate: siteReaders,
  personal: true,
  query: QUERY,
  wants({ param }) {
    const first = firstSegment(param("rest"));
    return !reservedHandles.includes(first.trim().toLowerCase()) && !SITE_FILE.test(first);
  },
  async respond(visit) {
    const path = visit.param("rest");
    // All that begins with a weblog's handle is that weblog's, even while it is disabled.
    const owner = await visit.parts
      .db<{ id: number; handle: string }>("weblogs")
      .where({ handle: firstSegment(path).toLowerCase() })
      .first("id");
    if (owner && !/\/./.test(path) && !hasPostId(visit)) return undefined;
    return follow(visit, `/${path}`, owner?.id);
  },
});

export const oldAddressRoutes = [underWeblog, onThisHost];

/** `/?p=12`, which has to be tried before the site's front page. */
export const oldFrontPageQueries = publicPage({
  path: "/",
  gate: siteReaders,
  personal: true,
  query: QUERY,
  wants: hasPostId,
  respond: (visit) => follow(visit, "/"),
});
