import type { Cursor } from "../entries/cursor.js";
import { isPublicSql } from "../entries/entry.js";
import { nowForReaders, type Reading } from "../entries/public-entries.js";
import { weblogScope } from "../platform/cache/freshness.js";
import { HOUR } from "../platform/clock.js";
import { sql } from "../platform/database/sql.js";
import type { PublicResponse } from "../platform/http/finished-response.js";
import { everyone, publicPage, siteReaders } from "../platform/http/public-routes.js";
import { inertHeaders } from "../platform/http/security-headers.js";
import { isSiteClosed } from "../platform/settings/core-settings.js";
import { idFrom } from "../platform/validation.js";
import { element, XML_DECLARATION } from "../platform/xml/write.js";
import { IS_LISTED, mayBeTold, weblogReaders } from "../weblogs/readers.js";

const ENTRIES_A_SITEMAP = 5000;
// The limits of the protocol.
const MOST_SITEMAPS = 50_000;
const MOST_ADDRESSES = 50_000;

const PUBLIC_ENTRIES = `from entries e where e.weblog_id = $1 and e.kind in ('post', 'page') and ${isPublicSql("$2")}`;

// Counting takes as long as the site is large, so it is done once an hour. Meanwhile a weblog's last part grows.

/** The ids of the weblogs that may have more than one sitemap. */
const largeWeblogs = ({ parts, freshness }: Reading): Promise<Set<number>> =>
  parts.cache.remember("large weblogs", freshness, async (own) => {
    own.expiresBy(+parts.clock.now() + HOUR);
    const rows = await sql<{ weblogId: number }>(
      parts.db,
      `select weblog_id from entries where status = 'published' group by 1 having count(*) > ${ENTRIES_A_SITEMAP / 2}`,
    );
    return new Set(rows.map(({ weblogId }) => weblogId));
  });

/** The first entry of each of a weblog's sitemaps but the first. */
const startsOfParts = ({ parts, freshness }: Reading, weblog: { id: number }): Promise<Cursor[]> =>
  parts.cache.remember(`sitemap parts ${weblog.id}`, freshness, (own) => {
    own.dependsOn(weblogScope(weblog));
    own.expiresBy(+parts.clock.now() + HOUR);
    return sql<Cursor>(
      parts.db,
      `select published_at, id
       from (select published_at, id, row_number() over (order by published_at, id) - 1 as place ${PUBLIC_ENTRIES}) e
       where place > 0 and place % ${ENTRIES_A_SITEMAP} = 0 order by place`,
      [weblog.id, parts.clock.now()],
    );
  });

const sitemap = (root: string, items: string[]): PublicResponse => ({
  type: "application/xml; charset=utf-8",
  body: XML_DECLARATION + element(root, { xmlns: "http://www.sitemaps.org/schemas/sitemap/0.9" }, items),
  headers: inertHeaders,
});

const robots = publicPage({
  path: "/robots.txt",
  gate: everyone,
  respond: ({ parts, parts: { urls } }) => ({
    type: "text/plain; charset=utf-8",
    body: isSiteClosed(parts)
      ? `User-agent: *\nDisallow: ${urls.path("/")}\n`
      : [
          "User-agent: *",
          ...["/editor/", "/admin/", "/login", "/search?", "/page/*/search?"].map(
            (path) => `Disallow: ${urls.path(path)}`,
          ),
          `Sitemap: ${urls.absolute(urls.path("/sitemap.xml"))}\n`,
        ].join("\n"),
  }),
});

const index = publicPage({
  path: "/sitemap.xml",
  gate: siteReaders,
  async respond(visit) {
    const { db, urls } = visit.parts;
    visit.freshness.dependsOn("site");
    const large = await largeWeblogs(visit);
    const weblogs = await sql<{ id: number; handle: string }>(
      db,
      `select w.id, w.handle from weblogs w where ${IS_LISTED} order by w.id limit ${MOST_SITEMAPS}`,
    );
    const sitemaps = [];
    for (const weblog of weblogs) {
      const count = large.has(weblog.id) ? (await startsOfParts(visit, weblog)).length + 1 : 1;
      for (let part = 1; part <= count; part++) {
        const url = urls.absolute(urls.path(`/sitemap-${weblog.handle}-${part}.xml`));
        sitemaps.push(element("sitemap", {}, [element("loc", {}, url)]));
      }
    }
    return sitemap("sitemapindex", sitemaps.slice(0, MOST_SITEMAPS));
  },
});

const ofWeblog = publicPage({
  // A sitemap may list only what lies in its own folder or below.
  path: "/sitemap-:handle-:part.xml",
  gate: weblogReaders,
  async respond(visit) {
    const { db, urls } = visit.parts;
    const { weblog } = visit;
    if (!mayBeTold(visit.parts, weblog)) return undefined;
    const part = idFrom(visit.param("part"));
    const starts = await startsOfParts(visit, weblog);
    if (part === 0 || part > starts.length + 1) return undefined;
    const values: unknown[] = [weblog.id, await nowForReaders(visit, weblog)];
    const bound = (side: ">=" | "<", start: Cursor | undefined): string => {
      if (!start) return "";
      const time = `$${values.push(start.publishedAt)}`;
      const id = `$${values.push(start.id)}`;
      return `and e.published_at ${side[0]}= ${time} and (e.published_at, e.id) ${side} (${time}, ${id})`;
    };
    const entries = await sql<{ anchor: string; updatedAt: Date }>(
      db,
      `select anchor, updated_at ${PUBLIC_ENTRIES} ${bound(">=", starts[part - 2])} ${bound("<", starts[part - 1])}
       order by published_at, id limit ${MOST_ADDRESSES - 1}`,
      values,
    );
    const url = (path: string, changed?: Date): string =>
      element("url", {}, [
        element("loc", {}, urls.absolute(path)),
        changed && element("lastmod", {}, changed.toISOString()),
      ]);
    return sitemap("urlset", [
      ...(part === 1 ? [url(urls.weblog(weblog))] : []),
      ...entries.map(({ anchor, updatedAt }) => url(urls.entry(weblog, anchor), updatedAt)),
    ]);
  },
});

/** Search engines may still hold this address. */
const atFormerAddress = { ...ofWeblog, path: "/sitemaps/:handle/:part.xml" };

export const sitemapRoutes = [robots, index, ofWeblog, atFormerAddress];
