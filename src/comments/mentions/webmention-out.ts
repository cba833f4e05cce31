import { hash } from "node:crypto";
import { mayTellOf, type Entry } from "../../entries/entry.js";
import type { EntryEvent } from "../../entries/hooks.js";
import { findTags } from "../../platform/html/tags.js";
import { enqueue, laneOfUrl, type Queue } from "../../platform/jobs/queue.js";
import type { Parts } from "../../platform/parts.js";
import { countAttempt } from "../../platform/rate-limit.js";
import { isWebUrl, KB } from "../../platform/validation.js";
import { writeCall } from "../../platform/xmlrpc/write-message.js";
import { postingLimit } from "../../spam/check-spam.js";
import { findWeblogById, weblogSetting, type Weblog } from "../../weblogs/weblog.js";
import { sendMentions } from "../settings.js";
import { permalinkOf, recipientInside } from "./addresses.js";
import { pingbackEndpoint, webmentionEndpoint } from "./discovery.js";
import { withdrawMentions } from "./mention.js";
import { retryIfPassing, unlessHopeless } from "./outbound-job.js";
import { pageKey } from "./page-key.js";
import { fetchPage } from "./web-page.js";
import { verify } from "./webmention-in.js";

const MOST_LINKS = 50;
const LONGEST_LINK = 2000;

interface OutgoingMention {
  source: string;
  target: string;
  /** For a link that no reader has seen yet: it is told of only if this entry is public and still holds it. */
  entryId?: number;
}

/** The pages outside its own weblog that an entry links to. */
function linksOf(parts: Parts, weblog: Weblog, entry: Entry): string[] {
  const source = permalinkOf(parts, weblog, entry);
  const links = new Set<string>();
  const html = entry.textHtml + entry.summaryHtml;
  for (const { attributes } of html.includes("<a ") ? findTags(html, ["a"]) : []) {
    const link = URL.parse(parts.urls.present(attributes.get("href") ?? ""), source)?.href ?? "";
    if (link.length <= LONGEST_LINK && isWebUrl(link) && parts.urls.parse(link)?.handle !== weblog.handle)
      links.add(link);
    if (links.size === MOST_LINKS) break;
  }
  return [...links];
}

const TOLD = ["anchor", "title", "summaryHtml", "textHtml"] as const;

/** Tells the pages that an entry links to, and those that it linked to before, that it has appeared, changed or gone. */
export async function queueMentions(tx: Parts, { type, weblog, entry, before }: EntryEvent): Promise<void> {
  if (!weblogSetting(weblog, sendMentions)) return;
  if (type === "changed" && TOLD.every((name) => before?.[name] === entry[name])) return;

  const mentions = new Map<string, OutgoingMention>();
  const add = (version: Entry, condition: Pick<OutgoingMention, "entryId">): void => {
    const source = permalinkOf(tx, weblog, version);
    for (const target of linksOf(tx, weblog, version))
      mentions.set(hash("sha1", `${source} ${target}`), { source, target, ...condition });
  };
  if (type !== "withdrawn") add(entry, { entryId: entry.id });
  if (before) add(before, {});
  for (const [key, mention] of mentions)
    await enqueue(tx, sendingQueue, mention, { key, lane: laneOfUrl(mention.target) });
}

async function isStillDue(parts: Parts, { source, target, entryId }: OutgoingMention): Promise<boolean> {
  if (entryId === undefined) return true;
  const entry = await parts.db<Entry>("entries").where({ id: entryId }).first();
  const weblog = entry && (await findWeblogById(parts, entry.weblogId));
  if (!weblog || !weblogSetting(weblog, sendMentions) || !mayTellOf(parts, weblog, entry)) return false;
  return (
    pageKey(source) === pageKey(permalinkOf(parts, weblog, entry)) &&
    linksOf(parts, weblog, entry).includes(target)
  );
}

/** A weblog of this site gets the allowance of an outside sender. Past it, the job is tried again later. */
async function mentionInside(parts: Parts, source: string, target: string): Promise<void> {
  await countAttempt(parts, postingLimit(parts, "mention"), `weblog ${parts.urls.parse(source)?.handle}`);
  await verify(parts, { source, target });
}

async function send(parts: Parts, { source, target }: OutgoingMention): Promise<void> {
  const inside = await recipientInside(parts, target);
  if (inside) return inside.target && mentionInside(parts, source, inside.target.permalink);
  const page = await fetchPage(parts, target);
  retryIfPassing(page);
  if (page.status !== 200) return;
  const post = async (url: string, type: string, body: string): Promise<void> => {
    const headers = { "Content-Type": type };
    retryIfPassing(
      await parts.outbound.request(url, { method: "POST", headers, body, maxBytes: KB, truncate: true }),
    );
  };
  const webmention = webmentionEndpoint(page);
  const pingback = pingbackEndpoint(page);
  if (webmention)
    await post(
      webmention,
      "application/x-www-form-urlencoded",
      new URLSearchParams({ source, target }).toString(),
    );
  else if (pingback)
    await post(pingback, "text/xml; charset=utf-8", writeCall("pingback.ping", [source, target]));
}

/** A trigger on `entries` queues `withdrawn`, the uuid of an entry that may no longer be public. */
export const sendingQueue: Queue<OutgoingMention | { withdrawn: string }> = {
  name: "mentions-out",
  concurrency: 3,
  async perform(parts, mention) {
    if ("withdrawn" in mention) return withdrawMentions(parts, mention.withdrawn);
    if (await isStillDue(parts, mention)) await unlessHopeless(() => send(parts, mention));
  },
};
