import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { promisify } from "node:util";
import { readCookie, SESSION_COOKIE, VISITOR_COOKIE } from "../http/cookies.js";
import type { Visit } from "../http/gates.js";
import type { FinishedReply } from "../http/replies.js";
import { MB } from "../validation.js";

const LARGEST_PAGE = MB;
const IV = 12;
const TAG = 16;

interface Answer {
  reply: FinishedReply;
  /** The cookies of the browser that sent the form. */
  sender: string;
  /** The login in which it was answered, which the form itself may have begun. */
  sessionId: string | undefined;
}

const senderOf = ({ req }: Visit): string =>
  [SESSION_COOKIE, VISITOR_COOKIE].map((name) => readCookie(req, name)).join();

// `once` is stored nowhere, so not even a backup with the site's secret can open an answer.
const keyOf = ({ parts }: Visit, once: string): Buffer =>
  Buffer.from(parts.signer.key(`answer ${once}`), "base64url");

/** Nothing for an answer that is not worth keeping: a script's, a download, or a very large page. */
export function sealAnswer(visit: Visit, once: string, reply: FinishedReply): string | undefined {
  if (reply.kind === "page" ? reply.html.length > LARGEST_PAGE : reply.kind !== "redirect") return undefined;
  const { req } = visit;
  const sessionId = req.user && req.session ? req.sessionID : undefined;
  const answer: Answer = { reply, sender: senderOf(visit), sessionId };
  const iv = randomBytes(IV);
  const cipher = createCipheriv("aes-256-gcm", keyOf(visit, once), iv);
  const sealed = [cipher.update(JSON.stringify(answer)), cipher.final()];
  return Buffer.concat([iv, cipher.getAuthTag(), ...sealed]).toString("base64");
}

/** Only for the browser that sent the form, and only while that login lasts. */
export async function openAnswer(
  visit: Visit,
  once: string,
  sealed: string,
): Promise<FinishedReply | undefined> {
  const { req } = visit;
  const bytes = Buffer.from(sealed, "base64");
  const cipher = createDecipheriv("aes-256-gcm", keyOf(visit, once), bytes.subarray(0, IV));
  cipher.setAuthTag(bytes.subarray(IV, IV + TAG));
  const text = Buffer.concat([cipher.update(bytes.subarray(IV + TAG)), cipher.final()]).toString();
  const { reply, sender, sessionId } = JSON.parse(text) as Answer;
  if (req.user && req.sessionID === sessionId) return reply;
  if (sender !== senderOf(visit)) return undefined;
  if (!sessionId) return reply;

  // A second click makes the browser drop the first answer, and with it the cookie of a new login.
  const store = req.sessionStore;
  const session = await promisify(store.get.bind(store))(sessionId);
  if (!session) return undefined;
  req.sessionID = sessionId;
  store.createSession(req, session);
  return reply;
}
