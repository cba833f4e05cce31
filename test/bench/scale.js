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

/** The median time of each kind of page, uncached, asked for one at a time. */
async function medians(dataDir) {
  const platen = await startPlaten(dataDir);
  const result = {};
  for (const round of ["warm", "timed"]) {
    for (const [name, path] of Object.entries(pages)) {
      const { send, times, close } = timedClient(platen.origin, 1);
      for (let number = 1; number <= 200; number++)
        await send(`${path.replace("{n}", number * 37)}v=${round}${number}`);
      await close();
      result[name] = percentile(times, 0.5);
    }
  }
  await platen.stop();
  return result;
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

/** Rows of the times of pages as the site grows. It changes the site. */
export async function* scale(dataDir) {
  await withParts(dataDir, (parts) => addWeblogs(parts, 2));
  const base = await medians(dataDir);
  await withParts(dataDir, addWeblogs);
  const manyWeblogs = await medians(dataDir);
  await withParts(dataDir, multiplyEntries);
  const manyEntries = await medians(dataDir);

  yield ["Median ms", "10,000 entries", "and 10,000 weblogs", "and 100,000 entries", "Within 1.5 times"];
  for (const name of Object.keys(pages)) {
    const times = [base, manyWeblogs, manyEntries].map((each) => each[name]);
    const growth = Math.max(...times.slice(1)) / times[0];
    yield [
      name,
      ...times.map((time) => time.toFixed(2)),
      `${growth.toFixed(2)}: ${growth <= 1.5 ? "met" : "**missed**"}`,
    ];
  }
}
