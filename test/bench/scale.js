import { reindexWeblog } from "../../dist/search/reindex.js";
import { findWeblog } from "../../dist/weblogs/weblog.js";
import { percentile, timedClient } from "./mixed.js";
import { addWeblogs, COPIED, startPlaten, withParts } from "./platen.js";
import { COMMON_WORD, RARE_WORD } from "./posts.js";

const pages = {
  "Weblog home": "/page/bench?",
  Permalink: "/page/bench/entry/post-{n}?",
  Category: "/page/bench?catname=/Music&",
  "Month archive, oldest": "/page/bench/202001?",
  "Last page of all": `/page/bench?before=${Date.UTC(2020, 0, 5)}_1&`,
  Feed: "/rss/bench?",
  "Search, common word": `/page/bench/search?q=${COMMON_WORD}&`,
  "Search, rare word": `/page/bench/search?q=${RARE_WORD}&`,
  "A small weblog's home": "/page/w2?",
  "A small weblog's search": `/page/w2/search?q=${COMMON_WORD}&`,
  "Site front page": "/?",
  "Site feed": "/rss?",
};

/** For each site, the median time of an uncached page. They take turns, as the machine's own speed drifts. */
async function medians(sites, path, round) {
  const clients = sites.map(({ origin }) => timedClient(origin, 1));
  for (let number = 1; number <= 200; number++)
    for (const { send } of clients) await send(`${path.replace("{n}", number * 37)}v=${round}${number}`);
  await Promise.all(clients.map(({ close }) => close()));
  return clients.map(({ times }) => percentile(times, 0.5));
}

async function multiplyEntries(parts) {
  const weblog = await findWeblog(parts, "bench");
  await parts.db.raw(
    `insert into entries (weblog_id, category_id, anchor, published_at, ${COPIED})
     select weblog_id, category_id, anchor || '-copy-' || n, published_at + n * interval '20 minutes', ${COPIED}
     from entries, generate_series(1, 9) n where weblog_id = ? order by 4`,
    [weblog.id],
  );
  await reindexWeblog(parts, weblog);
}

/** Rows of the times of pages on three sites of growing size. */
export async function* scale(copyOfSite) {
  const folders = ["scale-base", "scale-weblogs", "scale-entries"].map(copyOfSite);
  await withParts(folders[0], (parts) => addWeblogs(parts, 2));
  await withParts(folders[1], addWeblogs);
  await withParts(folders[2], (parts) => addWeblogs(parts).then(() => multiplyEntries(parts)));

  const sites = [];
  try {
    for (const folder of folders) sites.push(await startPlaten(folder));
    for (const path of Object.values(pages)) await medians(sites, path, "warm");
    yield ["Median ms", "10,000 entries", "and 10,000 weblogs", "and 100,000 entries", "Within 1.5 times"];
    for (const [name, path] of Object.entries(pages)) {
      const times = await medians(sites, path, "timed");
      const growth = Math.max(...times.slice(1)) / times[0];
      const verdict = `${growth.toFixed(2)}: ${growth <= 1.5 ? "met" : "**missed**"}`;
      yield [name, ...times.map((time) => time.toFixed(2)), verdict];
    }
  } finally {
    for (const site of sites) await site.stop();
  }
}
