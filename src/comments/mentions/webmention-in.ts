import { hash } from "node:crypto";
import { z } from "zod";
import { inTransaction } from "../../platform/database/transaction.js";
import { Refusal, refuse } from "../../platform/errors.js";
import { byOwnProof, endpoint } from "../../platform/http/public-routes.js";
import { bodyParsers, postedFields } from "../../platform/http/request-fields.js";
import { inertHeaders } from "../../platform/http/security-headers.js";
import { explainRefusal } from "../../platform/i18n/catalogue.js";
import { enqueue, laneOfUrl, type Queue } from "../../platform/jobs/queue.js";
import type { Parts } from "../../platform/parts.js";
import { clientOf, countAttempt } from "../../platform/rate-limit.js";
import { KB, validate, webUrl } from "../../platform/validation.js";
import { postingLimit } from "../../spam/check-spam.js";
import type { Comment } from "../comment.js";
import { mailAboutWaiting } from "../notify.js";
import { takesMentions } from "../openness.js";
import { screenComment } from "../screen-comment.js";
import { lockEntries, showChanges } from "../store.js";
import { targetAt, type Target } from "./addresses.js";
import { addMention, mentionFields, mentionsFrom, type Mention } from "./mention.js";
import { retryIfPassing, unlessHopeless } from "./outbound-job.js";
import { pageKey } from "./page-key.js";
import { fetchPage } from "./web-page.js";

const claimFields = z.object({ source: webUrl, target: webUrl });
type Claim = z.output<typeof claimFields>;

/** Checks what can be checked at once, and leaves the source to be read in the background. */
async function receiveWebmention(parts: Parts, input: unknown, address: string | undefined): Promise<void> {
  const claim = validate(claimFields, input);
  if (pageKey(claim.source) === pageKey(claim.target)) throw refuse("invalid", "mentions.sameAddress");
  await countAttempt(parts, postingLimit(parts, "mention"), clientOf(address));
  const target = await targetAt(parts, claim.target);
  if (!target) throw refuse("invalid", "mentions.targetUnknown");
  // A mention can be withdrawn after comments have closed.
  if (
    !takesMentions(parts, target.weblog, target.entry) &&
    (await mentionsFrom(parts, target, claim.source)).length === 0
  )
    throw refuse("invalid", "mentions.closed");
  await enqueue(parts, verificationQueue, claim, {
    key: `${target.entry.id} ${hash("sha1", claim.source)}`,
    lane: laneOfUrl(claim.source),
  });
}

export const verificationQueue: Queue<Claim> = {
  name: "mentions-in",
  mostAttempts: 4,
  concurrency: 3,
  perform: (parts, claim) => unlessHopeless(() => verify(parts, claim)),
};

/** Adds, changes or removes a mention, by what its source says now. */
export async function verify(parts: Parts, claim: Claim): Promise<void> {
  const target = await targetAt(parts, claim.target);
  if (!target) return;
  const { weblog, entry, permalink } = target;
  const page = await fetchPage(parts, claim.source, permalink);
  retryIfPassing(page);
  // A refusal to be read says nothing of whether the link is still there.
  if (![200, 404, 410].includes(page.status)) return;
  const citation = pageKey(page.url) === pageKey(claim.target) ? undefined : page.citation;
  const url = webUrl.safeParse(page.permanentUrl).data ?? claim.source;
  const mention = citation && { ...citation, kind: "webmention" as const, url };

  await inTransaction(parts, async (tx) => {
    if (!(await lockEntries(tx, [entry.id]))) return;
    const known = await mentionsFrom(tx, target, claim.source, url);
    const isOpen = takesMentions(tx, weblog, entry);
    if (mention && isOpen && known.length === 0) await addMention(tx, target, mention);
    // What is marked as spam stays, or its sender could withdraw it and begin afresh.
    const own = known.filter(({ kind, status }) => kind === "webmention" && status !== "spam");
    const [kept, gone] = mention ? [own[0], own.slice(1)] : [undefined, own];
    const isUpdated = mention && kept && isOpen && (await update(tx, target, kept, mention));
    if (gone.length > 0)
      await tx
        .db("comments")
        .whereIn(
          "id",
          gone.map(({ id }) => id),
        )
        .delete();
    if (isUpdated || gone.length > 0) await showChanges(tx, [entry.id]);
  });
}

/** Changed words are checked, and on a moderated weblog held, as new ones are. */
async function update(tx: Parts, { weblog }: Target, old: Comment, mention: Mention): Promise<boolean> {
  const fields = mentionFields(tx, mention);
  if ((["name", "title", "content", "url"] as const).every((name) => fields[name] === old[name]))
    return false;
  const { status, caughtBy } = await screenComment(tx, weblog, fields);
  await tx
    .db("comments")
    .where({ id: old.id })
    .update({
      ...fields,
      caughtBy,
      status: status === "approved" ? old.status : status,
      revision: tx.db.raw("default"),
    });
  if (status === "pending" && old.status !== "pending") await mailAboutWaiting(tx, [old.id]);
  return true;
}

export const webmentionRoute = endpoint({
  method: "all",
  path: "/webmention",
  gate: byOwnProof,
  parsers: bodyParsers(16 * KB),
  async respond({ parts }, req, res) {
    const t = parts.catalogue.translator("en");
    res.set(inertHeaders).type("text/plain");
    if (req.method !== "POST") return void res.status(405).set("Allow", "POST").send(t("mentions.postOnly"));
    try {
      await receiveWebmention(parts, postedFields(req), req.ip);
      res.status(202).send(t("mentions.accepted"));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      res.status(error.kind === "tooMany" ? 429 : 400).send(explainRefusal(t, error));
    }
  },
});
