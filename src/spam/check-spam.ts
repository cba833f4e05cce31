import { readFileSync } from "node:fs";
import { unescape } from "node:querystring";
import { SECOND } from "../platform/clock.js";
import type { Parts } from "../platform/parts.js";
import { packagePath } from "../platform/paths.js";
import type { RateLimit } from "../platform/rate-limit.js";
import { WorkerPool, WorkOverrun } from "../platform/workers/worker-pool.js";
import { decodeText } from "../platform/xml/decode.js";
import { weblogSetting, type Weblog } from "../weblogs/weblog.js";
import { blacklistOf } from "./blacklist.js";
import { commentRate, mostLinks, siteBlacklist, weblogBlacklist } from "./settings.js";
import { fold } from "./words.js";

/** Why something was kept off the page. The message `spam.caught.CHECK` puts it into words. */
export interface Catch {
  check: "builtIn" | "site" | "weblog" | "links" | "trap" | "slow" | "unverified";
  detail?: string;
}

type Level = "builtIn" | "site" | "weblog";

let builtInList: string | undefined;

function listAt(parts: Parts, weblog: Weblog, level: Level): string {
  if (level === "weblog") return weblogSetting(weblog, weblogBlacklist);
  if (level === "site") return parts.settings.get(siteBlacklist);
  return (builtInList ??= decodeText(readFileSync(packagePath("config/blacklist.txt"))));
}

// An expression's cost is linear in the text, but so it is in its own size, and any blogger may write one.
const MOST_WORK_IN_PLACE = 500_000;
const workers = new WorkerPool<{ list: string; text: string }, string | undefined>("spam/blacklist-worker", {
  threads: 2,
  deadline: 5 * SECOND,
});

async function checkList(
  weblog: Weblog,
  check: Level,
  list: string,
  text: string,
): Promise<Catch | undefined> {
  const blacklist = blacklistOf(list);
  const isHeavy = check === "weblog" && blacklist.complexity * text.length > MOST_WORK_IN_PLACE;
  try {
    const detail = isHeavy ? await workers.run(weblog, { list, text }) : blacklist.match(text);
    return detail === undefined ? undefined : { check, detail };
  } catch (error) {
    if (error instanceof WorkOverrun) return { check: "slow" };
    throw error;
  }
}

async function checkLists(
  parts: Parts,
  weblog: Weblog,
  levels: Level[],
  texts: string[],
): Promise<Catch | undefined> {
  for (const text of new Set(texts.filter(Boolean).map(fold))) {
    for (const level of levels) {
      const caught = await checkList(weblog, level, listAt(parts, weblog, level), text);
      if (caught) return caught;
    }
  }
  return undefined;
}

/** Checks the texts of a comment, trackback or mention against all three blacklists and the limit on links. */
export async function checkComment(
  parts: Parts,
  weblog: Weblog,
  texts: string[],
  links: number,
): Promise<Catch | undefined> {
  return (
    (await checkLists(parts, weblog, ["weblog", "site", "builtIn"], texts)) ??
    (links > parts.settings.get(mostLinks) ? { check: "links", detail: String(links) } : undefined)
  );
}

/** Referrers are checked against the site's and the weblog's lists only. */
export const isReferrerSpam = async (parts: Parts, weblog: Weblog, url: string): Promise<boolean> =>
  (await checkLists(parts, weblog, ["weblog", "site"], [url, unescape(url)])) !== undefined;

/** How often one address may comment. Trackbacks and mentions have an allowance of their own. */
export const postingLimit = (parts: Parts, name: "comment" | "mention"): RateLimit => ({
  name,
  // A whole site sends its mentions from one address.
  attempts: parts.settings.get(commentRate) * (name === "mention" ? 5 : 1),
  minutes: 5,
});
