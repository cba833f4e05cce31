import { loadActor } from "../../dist/accounts/user.js";
import { saveEntry } from "../../dist/entries/save-entry.js";
import { sql } from "../../dist/platform/database/sql.js";
import { writeCall } from "../../dist/platform/xmlrpc/write-message.js";
import { reindexWeblog } from "../../dist/search/reindex.js";
import { customizeTheme } from "../../dist/themes/custom/choose-theme.js";
import { saveTemplate } from "../../dist/themes/custom/save-template.js";
import { findWeblog } from "../../dist/weblogs/weblog.js";
import { percentile, timedClient } from "./mixed.js";
import { addFullWeblogs, addWeblogs, COPIED, startPlaten, withParts } from "./platen.js";
import { COMMON_WORD, RARE_WORD } from "./posts.js";

const SMALL_WEBLOG = 90;

const pages = {
  "Weblog home": "/page/bench?",
  Permalink: "/page/bench/entry/post-{n}?",
  Category: "/page/bench?catname=/Music&",
  Tag: "/page/bench/tags/tag3?",
  "Month archive, oldest": "/page/bench/202001?",
  "Last page of all": `/page/bench?before=${Date.UTC(2020, 0, 5)}_1&`,
  Feed: "/rss/bench?",
  "Search, common word": `/page/bench/search?q=${COMMON_WORD}&`,
  "Search, rare word": `/page/bench/search?q=${RARE_WORD}&`,
  "A small weblog's home": "/page/w2?",
  "A small weblog's search": `/page/w2/search?q=${COMMON_WORD}&`,
  "Site front page": "/?",
  "Site feed": "/rss?",
  "Site search, rare word": `/search?q=${RARE_WORD}&`,
  "Tag and month lists, after a post": "/page/bench/lists?",
  "A sitemap of 5,000": "/sitemap-bench-2.xml?",
  "A small weblog's sitemap": "/sitemap-w2-1.xml?",
  "Sitemap index": "/sitemap.xml?",
};

/** For each site, the median time of an uncached page. They take turns, as the machine's own speed drifts. */
async function medians(sites, login, path, round) {
  const clients = sites.map(({ origin }) => timedClient(origin, 1));
  const body = writeCall("metaWeblog.newPost", [...login, { title: "New", description: "Text" }, true]);
  const count = /sitemap|lists/.test(path) ? 30 : 200;
  for (let number = 1; number <= count; number++) {
    for (const { send, times } of clients) {
      if (path.includes("lists")) await send("/xmlrpc", { method: "POST", body }).then(() => times.pop());
      await send(`${path.replace("{n}", number * 37)}v=${round}${number}`);
    }
  }
  await Promise.all(clients.map(({ close }) => close()));
  return clients.map(({ times }) => percentile(times, 0.5));
}

/** Gives the large weblog tags and a page of lists, and the site two small weblogs. */
async function furnish(parts) {
  await parts.db.raw("update entries set tags = array['tag' || id % 50]");
  const bench = await findWeblog(parts, "bench");
  const actor = await loadActor(parts, bench.creatorId);
  const source = "{{ showTagCloud() }}{{ showArchiveLinks() }}";
  await saveTemplate(parts, actor, await customizeTheme(parts, actor, bench), { name: "Lists", source });
  await addFullWeblogs(parts, 2, SMALL_WEBLOG);
  await reindexWeblog(parts, await findWeblog(parts, "w2"));
}

/** Loads rows without the indexes of entries and passages, since building those afterwards is far quicker. */
const inBulk = (db, statements) =>
  db.transaction(async (tx) => {
    const indexes = await sql(
      tx,
      "select indexname, indexdef from pg_indexes where tablename in ('entries', 'search_passages') and indexname not in (select conname from pg_constraint)",
    );
    await sql(
      tx,
      `set local statement_timeout = 0; set local maintenance_work_mem = '1GB'; set local work_mem = '500MB';
       set local session_replication_role = replica;
       drop index ${indexes.map(({ indexname }) => indexname)};
       ${statements};
       ${indexes.map(({ indexdef }) => indexdef).join(";")}`,
    );
  });

/** Copies the entries that `select` gives, with their words for the search. Each anchor ends in its original's id. */
const copying = (select) =>
  `with added as (
     insert into entries (weblog_id, category_id, anchor, tags, published_at, ${COPIED}) ${select}
     returning id, weblog_id, anchor, published_at)
   insert into search_passages (entry_id, number, whole, weblog_id, published_at, words, text)
   select a.id, number, whole, a.weblog_id, a.published_at, words, text
   from added a join search_passages p on p.entry_id = split_part(a.anchor, '-', 3)::integer`;

/** Makes the large weblog ten times as large. The others get short entries, or this would take hours. */
async function addEntries(parts) {
  const bench = await findWeblog(parts, "bench");
  const source = await findWeblog(parts, "w1");
  const actor = await loadActor(parts, bench.creatorId);
  const ids = [];
  for (const { title, text } of await parts.db("entries").where({ weblogId: source.id })) {
    const opening = text.replace(/<[^>]*>/g, " ").slice(0, 150);
    ids.push((await saveEntry(parts, actor, source, { title, text: opening, status: "published" })).id);
  }
  const inSmall = `select c.weblog_id, c.id, 'short-0-' || e.id, array['tag' || e.id % 7],
      timestamptz '2025-01-01' - e.id % 100 * interval '5 days' - c.id * interval '40 seconds', ${COPIED}
    from categories c, entries e where c.weblog_id > 3 and e.id in (${ids.slice(1)}) order by 5`;
  const inLarge = `select weblog_id, category_id, 'copy-' || n || '-' || id, tags, published_at + n * interval '20 minutes',
      ${COPIED} from entries, generate_series(1, 9) n where weblog_id = ${bench.id} order by 5`;
  await inBulk(parts.db, [inLarge, inSmall].map(copying).join(";"));
}

/** Rows of the times of pages on three sites of growing size. */
export async function* scale(copyOfSite, login) {
  const folders = ["scale-base", "scale-weblogs", "scale-entries"].map(copyOfSite);
  const growth = [[furnish], [furnish, addWeblogs], [furnish, addWeblogs, addEntries]];
  for (const [index, steps] of growth.entries())
    await withParts(folders[index], async (parts) => {
      for (const step of steps) await step(parts);
    });

  const sites = [];
  try {
    for (const folder of folders) sites.push(await startPlaten(folder));
    for (const path of Object.values(pages)) await medians(sites, login, path, "warm");
    yield ["Median ms", "10,000 entries", "and 10,000 weblogs", "and 1,000,000 entries", "Growth"];
    for (const [name, path] of Object.entries(pages)) {
      const times = await medians(sites, login, path, "timed");
      // The index lists every weblog, so it is compared between the two sites that have as many.
      const base = times[path.startsWith("/sitemap.xml") ? 1 : 0];
      yield [name, ...times.map((time) => time.toFixed(2)), (Math.max(...times.slice(1)) / base).toFixed(2)];
    }
  } finally {
    for (const site of sites) await site.stop();
  }
}
