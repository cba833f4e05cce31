import { once } from "node:events";
import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { writeCall } from "../../dist/platform/xmlrpc/write-message.js";
import { startProcess } from "./platen.js";
import { COMMON_WORD, RARE_WORD } from "./posts.js";
import { inTurns, median } from "./wrk.js";

// Platen keys its cache on `v`, so a new value is a page that it has never made. It marks such answers.
const MISS = { suffix: "v={u}", header: "Cache-Status" };

/** Checks that an address gives the right page, and describes its size as sent. */
async function checked({ origin, path }, expected) {
  const url = origin + path.replace("{n}", "500").replace("{u}", "check");
  const [answer] = await once(get(url, { headers: { "Accept-Encoding": "gzip" } }), "response");
  const sent = await buffer(answer);
  const page = answer.headers["content-encoding"] === "gzip" ? gunzipSync(sent) : sent;
  if (answer.statusCode !== 200 || !page.includes(expected))
    throw new Error(`${url} does not hold "${expected}".`);
  return `${(page.length / 1024).toFixed(0)} (${(sent.length / 1024).toFixed(0)})`;
}

const whole = (rate) => (rate < 100 ? rate.toFixed(1) : Math.round(rate).toLocaleString("en"));
const spread = (rates) =>
  rates ? `${whole(median(rates))} (${whole(Math.min(...rates))}–${whole(Math.max(...rates))})` : "–";

function ratio(rates, other, name) {
  if (!rates[other]) return [];
  // Runs of one round lie close in time, so the machine's own drift mostly cancels out of their ratio.
  const times = median(rates.platen.map((rate, round) => rate / rates[other][round]));
  return [`${times.toFixed(times < 10 ? 2 : 0)} × ${name}`];
}

const startPeer = (name, ...args) => startProcess([fileURLToPath(new URL(name, import.meta.url)), ...args]);

/** Rows of the comparison with WordPress, a bare server and the floor. */
export async function* compare({ platen, dataDir, login, wordpress, posts }, options) {
  const newest = posts.at(-1).title;
  const sample = posts[499].title;
  const count = posts.length;

  async function row(work, sides, expected, runs = options) {
    const sizes = [];
    for (const side of expected ? [sides.platen, sides.wordpress] : [])
      if (side) sizes.push(await checked(side, expected));
    const rates = await inTurns(Object.fromEntries(Object.entries(sides).filter(([, side]) => side)), runs);
    const ratios = [
      ...ratio(rates, "wordpress", "WordPress"),
      ...ratio(rates, "bare", "bare"),
      ...ratio(rates, "floor", "floor"),
    ];
    return [
      work,
      spread(rates.platen),
      spread(rates.wordpress),
      spread(rates.bare ?? rates.floor),
      sizes.join(" / "),
      ratios.join("; "),
    ];
  }

  yield ["Work", "Platen", "WordPress", "Bare or floor", "KB (as sent)", "Ratios"];
  for (const [work, ours, theirs, expected] of [
    ["Cached page", "/page/bench/entry/post-500", "/post-500/", sample],
    ["Cached feed", "/rss/bench", "/feed/", newest],
  ]) {
    const bare = await startPeer("bare-server.js", platen.origin + ours);
    const sides = {
      platen: { origin: platen.origin, path: ours },
      wordpress: wordpress && { origin: wordpress.cached, path: theirs },
      bare: { origin: bare.origin, path: ours },
    };
    // These sides differ by less than the machine drifts in a few seconds, so they take many short turns.
    const runs = { seconds: 1, repeats: options.seconds * options.repeats, warmUp: options.seconds * 2 };
    yield await row(work, sides, expected, runs).finally(bare.stop);
  }

  for (const [work, ours, theirs, expected] of [
    ["Uncached permalink", "/page/bench/entry/post-{n}?", "/post-{n}/", sample],
    ["Uncached front page", "/page/bench?", "/", newest],
    ["Uncached feed", "/rss/bench?", "/feed/", newest],
    ["Search, common word", `/page/bench/search?q=${COMMON_WORD}&`, `/?s=${COMMON_WORD}`, "post-"],
    ["Search, rare word", `/page/bench/search?q=${RARE_WORD}&`, `/?s=${RARE_WORD}`, "post-500"],
  ]) {
    const floor =
      ours.includes("entry") &&
      (await startPeer("floor-server.js", dataDir, platen.origin + ours.replace("{n}", 500)));
    const sides = {
      floor: floor && { origin: floor.origin, path: ours, count },
      platen: { origin: platen.origin, path: ours + MISS.suffix, header: MISS.header, count },
      wordpress: wordpress && { origin: wordpress.uncached, path: theirs, count },
    };
    // WordPress takes seconds over a search, and a short run would count too few of those that it began.
    const seconds = options.seconds * (ours.includes("search") ? 2 : 1);
    // The first of these rows begins with no code compiled, which takes V8 about 20 s.
    const warmUp = floor ? 20 : seconds * 2;
    yield await row(work, sides, expected, { ...options, seconds, warmUp }).finally(floor.stop);
  }

  const newPost = (credentials) =>
    writeCall("metaWeblog.newPost", [...credentials, { title: "New {u}", description: posts[1].html }, true]);
  const sides = {
    platen: { origin: platen.origin, path: "/xmlrpc", body: newPost(login) },
    wordpress: wordpress && {
      origin: wordpress.uncached,
      path: "/xmlrpc.php",
      body: newPost(wordpress.login),
    },
  };
  yield await row("metaWeblog.newPost", sides);
}
