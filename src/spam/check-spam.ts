import { readFileSync } from "node:fs";
import type { Parts } from "../platform/parts.js";
import { packagePath } from "../platform/paths.js";
import type { RateLimit } from "../platform/rate-limit.js";
import { decodeText } from "../platform/xml/decode.js";
import { weblogSetting, type Weblog } from "../weblogs/weblog.js";
import { blacklistOf } from "./blacklist.js";
import { commentRate, mostLinks, siteBlacklist, weblogBlacklist } from "./settings.js";
import { fold } from "./words.js";

/** Why something was kept off the page. The message `spam.caught.CHECK` puts it into words. */
export interface Catch {
  check: "builtIn" | "site" | "weblog" | "links" | "trap" | "unverified";
  detail?: string;
}

type Level = "builtIn" | "site" | "weblog";

let builtInList: string | undefined;

function listAt(parts: Parts, weblog: Weblog, level: Level): string {
  if (level === "weblog") return weblogSetting(weblog, weblogBlacklist);
  if (level === "site") return parts.settings.get(siteBlacklist);
  return (builtInList ??= decodeText(readFileSync(packagePath("config/blacklist.txt"))));
}

function checkLists(parts: Parts, weblog: Weblog, levels: Level[], texts: string[]): Catch | undefined {
  const lists = levels.map((check) => ({ check, list: listAt(parts, weblog, check) }));
  for (const text of new Set(texts.filter(Boolean))) {
    const folded = fold(text);
    for (const { check, list } of lists) {
      const detail = list && blacklistOf(list).match(folded);
      if (detail) return { check, detail };
    }
  }
  return undefined;
}

/** Checks the texts of a comment, trackback or mention against all three blacklists and the limit on links. */
export function checkComment(
  parts: Parts,
  weblog: Weblog,
  texts: string[],
  links: number,
): Catch | undefined {
  return (
    checkLists(parts, weblog, ["weblog", "site", "builtIn"], texts) ??
    (links > parts.settings.get(mostLinks) ? { check: "links", detail: String(links) } : undefined)
  );
}

/** Referrers are checked against the site's and the weblog's lists only. */
export const isReferrerSpam = (parts: Parts, weblog: Weblog, texts: string[]): boolean =>
  checkLists(parts, weblog, ["weblog", "site"], texts) !== undefined;

/** How often one address may comment. Trackbacks and mentions have an allowance of their own. */
export const postingLimit = (parts: Parts, name: "comment" | "mention"): RateLimit => ({
  name,
  // A whole site sends its mentions from one address.
  attempts: parts.settings.get(commentRate) * (name === "mention" ? 5 : 1),
  minutes: 5,
});
