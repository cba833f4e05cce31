import { decodeHTML } from "entities/decode";
import { z } from "zod";
import { isPublic, mayTellOf, type Entry } from "../../entries/entry.js";
import type { EntryEvent } from "../../entries/hooks.js";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { message, Refusal, refuse, type Message } from "../../platform/errors.js";
import { withoutNoteMarks } from "../../platform/html/note-marks.js";
import { excerpt, shorten } from "../../platform/html/plain-text.js";
import { enqueue, laneOfUrl, type Queue } from "../../platform/jobs/queue.js";
import { OutboundFailure, statusMayPass } from "../../platform/outbound/failure.js";
import type { Parts } from "../../platform/parts.js";
import { countAttempt } from "../../platform/rate-limit.js";
import { KB, validate, webUrl } from "../../platform/validation.js";
import { decodeText } from "../../platform/xml/decode.js";
import { mayBeTold } from "../../weblogs/readers.js";
import { findWeblogById, type Weblog } from "../../weblogs/weblog.js";
import { permalinkOf, recipientInside, type Target } from "./addresses.js";
import { receiveTrackback, TRACKBACK_EXCERPT } from "./trackback-in.js";
import { fetchPage } from "./web-page.js";

export interface Answer {
  /** `known` was there already; `passing` is a failure that another attempt may mend; `unreadable` is no reply. */
  state: "accepted" | "known" | "refused" | "passing" | "unreadable";
  words: Message;
}

// TrackBack has one code for every failure, so only the words tell. These cover Platen's and WordPress's.
const SAYS_DUPLICATE = /\bduplicate\b|\balready (registered|(have )?a (ping|trackback))/i;

const sendingLimit = { name: "send trackback", attempts: 30, minutes: 5 };

/** Sends a trackback now. `trackbackUrl` may also be a page that names its trackback address. `host` is ours too. */
export async function sendTrackback(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  entry: Entry,
  input: unknown,
  host?: string,
): Promise<Answer> {
  requirePermission(actor, weblog, "publish");
  const { trackbackUrl } = validate(z.object({ trackbackUrl: webUrl }), input);
  if (!mayBeTold(parts, weblog)) throw refuse("invalid", "visibility.tellsNobody");
  if (!mayTellOf(parts, weblog, entry)) throw refuse("invalid", "trackbacks.notPublic");
  await countAttempt(parts, sendingLimit, String(actor.id));
  return deliver(parts, weblog, entry, trackbackUrl, host);
}

async function deliver(
  parts: Parts,
  weblog: Weblog,
  entry: Entry,
  url: string,
  host?: string,
): Promise<Answer> {
  const form = new URLSearchParams({
    title: entry.title,
    excerpt: excerpt(withoutNoteMarks(entry.summaryHtml || entry.textHtml), TRACKBACK_EXCERPT),
    url: permalinkOf(parts, weblog, entry),
    blog_name: weblog.name,
  });
  const inside = await recipientInside(parts, url, host);
  if (inside?.target?.entry.id === entry.id)
    return { state: "refused", words: message("mentions.sameAddress") };
  if (inside) return handOver(parts, weblog, inside.target, form);
  try {
    const answer = await post(parts, url, form);
    const discovered = answer.state === "unreadable" && (await fetchPage(parts, url)).trackbackUrl;
    return discovered ? await post(parts, discovered, form) : answer;
  } catch (error) {
    if (!(error instanceof OutboundFailure)) throw error;
    return { state: error.mayPass ? "passing" : "refused", words: error.reason };
  }
}

/** Within the site there is no request, but every other check of a trackback that comes in. */
async function handOver(
  parts: Parts,
  from: Weblog,
  target: Target | undefined,
  form: URLSearchParams,
): Promise<Answer> {
  if (!target) return { state: "refused", words: message("mentions.targetUnknown") };
  try {
    const status = await receiveTrackback(parts, target, Object.fromEntries(form), `weblog ${from.handle}`);
    if (!status) return { state: "known", words: message("trackbacks.known", { text: "none" }) };
    // As a commenter is, the sender of spam is told only that it waits.
    const key = status === "approved" ? "trackbacks.delivered" : "trackbacks.held";
    return { state: "accepted", words: message(key, { weblog: target.weblog.name }) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { state: error.kind === "tooMany" ? "passing" : "refused", words: error.reason };
  }
}

async function post({ outbound }: Parts, url: string, form: URLSearchParams): Promise<Answer> {
  const { status, headers, body } = await outbound.request(url, {
    method: "POST",
    headers: { "Content-Type": "application/x-www-form-urlencoded; charset=utf-8" },
    body: form.toString(),
    maxBytes: 16 * KB,
    truncate: true,
  });
  // Read loosely: many servers put warnings or blank lines around their XML.
  const reply = decodeText(body, headers.get("content-type")).replace(/<!\[CDATA\[|\]\]>/g, "");
  const code = /<error>\s*(\d+)\s*<\/error>/.exec(reply)?.[1];
  if (code === undefined)
    return {
      state: statusMayPass(status) ? "passing" : "unreadable",
      words: message("trackbacks.unreadable", { status }),
    };
  const text = shorten(decodeHTML(/<message>(.{0,2000}?)<\/message>/s.exec(reply)?.[1] ?? "").trim(), 250);
  const state = Number(code) === 0 ? "accepted" : SAYS_DUPLICATE.test(text) ? "known" : "refused";
  return { state, words: message(`trackbacks.${state}`, { text: text || "none" }) };
}

/** Sends a trackback in the background, once the entry is public. */
export async function queueTrackback(tx: Parts, weblog: Weblog, entry: Entry, url: string): Promise<void> {
  const row = { weblogId: weblog.id, entryId: entry.id, ...validate(z.object({ url: webUrl }), { url }) };
  await tx.db("waitingTrackbacks").insert(row).onConflict().ignore();
  if (isPublic(entry, tx.clock.now())) await queueWaiting(tx, entry);
}

/** Trackbacks that a client named for a draft or a scheduled entry wait for it. */
export async function releaseTrackbacks(tx: Parts, { type, entry }: EntryEvent): Promise<void> {
  // An entry's first save comes before any trackback can be named for it.
  const mayHaveSome = entry.version > 1 || Number(entry.publishedAt) > +entry.createdAt;
  if (type !== "withdrawn" && mayHaveSome) await queueWaiting(tx, entry);
}

async function queueWaiting(tx: Parts, entry: Entry): Promise<void> {
  for (const { id, url } of await tx.db<Waiting>("waitingTrackbacks").where({ entryId: entry.id }))
    await enqueue(tx, trackbackQueue, { id }, { key: String(id), lane: laneOfUrl(url) });
}

interface Waiting {
  id: number;
  entryId: number;
  url: string;
}

export const trackbackQueue: Queue<{ id: number }> = {
  name: "trackbacks",
  concurrency: 2,
  async perform(parts, { id }) {
    const row = parts.db<Waiting>("waitingTrackbacks").where({ id });
    const waiting = await row.clone().first();
    const entry = waiting && (await parts.db<Entry>("entries").where({ id: waiting.entryId }).first());
    const weblog = entry && (await findWeblogById(parts, entry.weblogId));
    if (!weblog || !mayTellOf(parts, weblog, entry)) return;
    const { state, words } = await deliver(parts, weblog, entry, waiting.url);
    if (state === "passing") throw new Error(parts.catalogue.translator("en")(words.key, words.values));
    await row.delete();
  },
};
