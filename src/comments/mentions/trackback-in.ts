import express, { type Request, type Response } from "express";
import { z } from "zod";
import { Refusal, refuse } from "../../platform/errors.js";
import { excerpt, plainText } from "../../platform/html/plain-text.js";
import { endpoint } from "../../platform/http/public-routes.js";
import { pathField } from "../../platform/http/request-fields.js";
import { inertHeaders } from "../../platform/http/security-headers.js";
import { explainRefusal } from "../../platform/i18n/catalogue.js";
import { OutboundFailure } from "../../platform/outbound/failure.js";
import type { Parts } from "../../platform/parts.js";
import { clientOf, countAttempt } from "../../platform/rate-limit.js";
import { describeSize, KB, validate, webUrl } from "../../platform/validation.js";
import { element, XML_DECLARATION } from "../../platform/xml/write.js";
import { postingLimit } from "../../spam/check-spam.js";
import { weblogReaders } from "../../weblogs/readers.js";
import type { CommentStatus } from "../comment.js";
import { takesMentions } from "../openness.js";
import { verifyTrackbacks } from "../settings.js";
import { findTarget, type Target } from "./addresses.js";
import { readForm } from "./form-bytes.js";
import { addMention, mentionsFrom } from "./mention.js";
import { fetchPage } from "./web-page.js";

export const TRACKBACK_EXCERPT = 255;
const LARGEST_PING = 256 * KB;

const text = z.string().default("");
const pingFields = z.object({ url: webUrl, title: text, excerpt: text, blog_name: text });

/** Gives its status, or false if the entry has it already. `sender` is whose allowance it uses. */
export async function receiveTrackback(
  parts: Parts,
  target: Target,
  input: unknown,
  sender: string,
): Promise<CommentStatus | false> {
  if (!takesMentions(parts, target.weblog, target.entry)) throw refuse("forbidden", "mentions.closed");
  const { url, ...ping } = validate(pingFields, input);
  await countAttempt(parts, postingLimit(parts, "mention"), sender);
  const mention = {
    kind: "trackback" as const,
    url,
    name: plainText(ping.blog_name, 100) || new URL(url).host,
    title: plainText(ping.title, 200) || url,
    content: excerpt(ping.excerpt, TRACKBACK_EXCERPT),
  };
  const isNew = (await mentionsFrom(parts, target, url)).length === 0;
  const isUnverified =
    isNew && parts.settings.get(verifyTrackbacks) && !(await linksHere(parts, url, target));
  return addMention(parts, target, mention, isUnverified);
}

async function linksHere(parts: Parts, url: string, { permalink }: Target): Promise<boolean> {
  try {
    return (await fetchPage(parts, url, permalink)).citation !== undefined;
  } catch (error) {
    if (error instanceof OutboundFailure) return false;
    throw error;
  }
}

const targetUnknown = (): Refusal => refuse("notFound", "mentions.targetUnknown");

/** The reason for refusing a request, if there is one. */
async function refusalOf(parts: Parts, req: Request, isTooLarge: boolean): Promise<Refusal | undefined> {
  const target = await findTarget(parts, pathField(req, "handle"), pathField(req, "anchor"));
  if (!target) return targetUnknown();
  if (isTooLarge) return refuse("tooLarge", "invalid.tooLarge", { limit: describeSize(LARGEST_PING) });
  if (req.method !== "POST" || !Buffer.isBuffer(req.body)) return refuse("invalid", "mentions.postOnly");
  try {
    const ping = readForm(req.body, req.get("Content-Type"));
    const isAdded = await receiveTrackback(parts, target, ping, clientOf(req.ip));
    return isAdded ? undefined : refuse("conflict", "mentions.duplicate");
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

const readBytes = express.raw({ type: () => true, limit: LARGEST_PING });

// Roller 2 put a template's link before the anchor. A sender follows no redirect, so that address answers too.
const PATH = "/trackback/:handle{/:link}/:anchor";

/** TrackBack 1.2, whose every reply is a 200 with an `error` of 0 or 1. */
function reply({ catalogue }: Parts, res: Response, refusal: Refusal | undefined): void {
  const body = element("response", {}, [
    element("error", {}, refusal ? "1" : "0"),
    refusal && element("message", {}, explainRefusal(catalogue.translator("en"), refusal)),
  ]);
  res
    .set(inertHeaders)
    .type("text/xml")
    .send(XML_DECLARATION + body);
}

export const trackbackRoute = endpoint({
  method: "all",
  path: PATH,
  gate: weblogReaders,
  turnAway: (parts, res) => reply(parts, res, targetUnknown()),
  async respond({ parts }, req, res) {
    const failure = await new Promise<{ status?: number } | undefined>((resolve) =>
      readBytes(req, res, resolve as () => void),
    );
    reply(parts, res, await refusalOf(parts, req, failure?.status === 413));
  },
});
