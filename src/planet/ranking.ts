import { isPublicSql } from "../entries/entry.js";
import { DAY, fromNow } from "../platform/clock.js";
import { sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { announcePlanetChange } from "./settings.js";
import { IS_PUBLIC_SOURCE, listSources, type Source } from "./subscriptions/subscription.js";

const RECENT_DAYS = 60;
const SOURCES_AT_ONCE = 25;

// Sanitised HTML always quotes its attributes, so Postgres can pick the links out and the text stays there.
const LINKS = `select distinct text.subscription_id, text.item, link[1] as href
  from (select subscription_id, -id as item, html from planet_items
        where subscription_id = any($1) and published_at > $2
        union all
        select s.id, e.id, e.summary_html || e.text_html from planet_subscriptions s join entries e using (weblog_id)
        where s.id = any($1) and e.kind = 'post' and e.published_at > $2 and ${isPublicSql("$3")}) text,
       regexp_matches(text.html, '<a (?:[^>]* )?href="([^"?#]+)', 'g') link`;

/** An address as host and path, the same in whichever way it is usually spelt. */
function placeOf(address: string, base?: string): string | undefined {
  const url = URL.parse(address, base);
  if (!url?.host) return undefined;
  return (url.host.replace(/^www\./, "") + url.pathname).replace(/\/(index\.\w+)?$/, "").toLowerCase();
}

/** Counts, for each subscription, the other subscriptions whose recent items link to its site, and those items. */
export async function rankSubscriptions(parts: Parts): Promise<{ ranked: number }> {
  const sources = await listSources(parts, { where: IS_PUBLIC_SOURCE });
  const byId = new Map(sources.map((source) => [source.id, source]));
  const sites = new Map(
    sources.map(({ homeUrl }) => [placeOf(homeUrl), { sources: new Set(), items: new Set() }]),
  );

  function count(from: Source, item: number, href: string): void {
    // The longest site that the link lies within, since many weblogs may share a host.
    let place = placeOf(href, from.homeUrl || from.feedUrl);
    while (place?.includes("/") && !sites.has(place)) place = place.slice(0, place.lastIndexOf("/"));
    if (place === undefined || !sites.has(place) || place === placeOf(from.homeUrl)) return;
    sites.get(place)?.sources.add(from.id);
    sites.get(place)?.items.add(item);
  }

  for (let start = 0; start < sources.length; start += SOURCES_AT_ONCE) {
    const links = await sql<{ subscriptionId: number; item: number; href: string }>(parts.db, LINKS, [
      sources.slice(start, start + SOURCES_AT_ONCE).map(({ id }) => id),
      fromNow(parts.clock, -RECENT_DAYS * DAY),
      parts.clock.now(),
    ]);
    for (const { subscriptionId, item, href } of links) count(byId.get(subscriptionId) as Source, item, href);
  }

  const ranks = sources.map(({ id, homeUrl }) => {
    const site = sites.get(placeOf(homeUrl));
    return { id, sources: site?.sources.size ?? 0, links: site?.items.size ?? 0 };
  });
  const changed = await sql(
    parts.db,
    `update planet_subscriptions s set inbound_sources = r.sources, inbound_links = r.links
     from jsonb_to_recordset($1) as r (id integer, sources integer, links integer)
     where s.id = r.id and (s.inbound_sources, s.inbound_links) <> (r.sources, r.links) returning s.id`,
    [JSON.stringify(ranks)],
  );
  if (changed.length > 0) await announcePlanetChange(parts);
  return { ranked: ranks.filter(({ links }) => links > 0).length };
}
