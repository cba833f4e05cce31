import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { DAY, fromNow, MINUTE, SECOND } from "../clock.js";
import { prepared } from "../database/sql.js";
import { refuse } from "../errors.js";
import type { EditorRoute } from "../http/editor-routes.js";
import type { Visit } from "../http/gates.js";
import type { FinishedReply } from "../http/replies.js";
import type { Parts } from "../parts.js";
import { digestOfRequest } from "./request-digest.js";
import { openAnswer, sealAnswer } from "./sealed-answers.js";

// A form that is sent twice acts once. Each copy of a form carries a random `_once`. Whoever first stores it does
// the work, and the others wait for that answer. A refused form is forgotten, so it can be sent again.

const ANSWER_LIFE = 15 * MINUTE;
/** As long as a login lasts, and with it a page that could be reloaded. */
const RECORD_LIFE = 30 * DAY;
const HEARTBEAT = 2 * SECOND;
const IS_DEAD = "working_at < now() - interval '15 seconds'";
const LONGEST_WAIT = 2 * MINUTE;

interface SentForm {
  attempt: string;
  digest: string;
  answer: string | null;
  sentAt: Date;
  forgetAt: Date;
  /** Null once it has been answered. */
  isDead: boolean | null;
}

/** What a form's work gives: its answer, and whether the form was carried out. */
export interface Outcome {
  reply: FinishedReply;
  wasDone: boolean;
}

/** Runs `work` unless this form was sent before. Without a valid token it may get an earlier answer, but no record. */
export async function answerOnce(
  route: EditorRoute,
  visit: Visit,
  hasValidToken: boolean,
  work: () => Promise<Outcome>,
): Promise<FinishedReply> {
  const { parts, req, body, query } = visit;
  const once = route.streamsBody ? query._once : body._once;
  if (typeof once !== "string" || once.length < 16) return (await work()).reply;
  const key = parts.signer.key(`sent form ${req.path} ${once}`);
  const digest = parts.signer.key(`${once} ${await digestOfRequest(visit, route.streamsBody)}`);

  for (let pause = 10, waited = 0; waited < LONGEST_WAIT && !req.socket.destroyed; waited += pause) {
    const [earlier] = await prepared<SentForm>(
      parts.db,
      `select attempt, digest, answer, sent_at, forget_at, ${IS_DEAD} as is_dead from sent_forms where key = $1`,
      [key],
    );
    if (earlier?.isDead !== false) {
      const reply = earlier?.digest === digest && (await earlierAnswer(visit, once, earlier, key));
      if (reply) return reply;
      if (!hasValidToken) return (await work()).reply;
      if (earlier) await forget(parts, key, earlier.attempt);
      const attempt = await claim(visit, key, digest, turnOf(route, visit));
      if (attempt) return workOn(visit, once, { key, attempt }, work);
    }
    await sleep((pause = Math.min(2 * pause, 250)));
  }
  throw refuse("unavailable", "form.stillWorking");
}

async function earlierAnswer(
  visit: Visit,
  once: string,
  { attempt, answer, sentAt, forgetAt, isDead }: SentForm,
  key: string,
): Promise<FinishedReply | undefined> {
  const { parts } = visit;
  if (forgetAt <= parts.clock.now()) return undefined;
  if (isDead) {
    await forget(parts, key, attempt);
    throw refuse("conflict", "form.interrupted");
  }
  if (!answer || sentAt <= fromNow(parts.clock, -ANSWER_LIFE)) throw refuse("conflict", "form.sentAlready");
  return openAnswer(visit, once, answer);
}

/** A form that is compared with its page must not be overtaken by another between the comparison and the save. */
function turnOf({ gate }: EditorRoute, { req, body, actor }: Visit): string | null {
  if (!body._shown || !actor) return null;
  return gate.needs === "login" ? `${req.path} ${actor.id}` : req.path;
}

async function claim(
  { parts, actor }: Visit,
  key: string,
  digest: string,
  turn: string | null,
): Promise<string | undefined> {
  const attempt = randomUUID();
  const claimed = await prepared(
    parts.db,
    `insert into sent_forms (key, attempt, digest, working_at, turn, sent_at, forget_at)
     values ($1, $2, $3, now(), $4, $5, $6) on conflict do nothing returning key`,
    [key, attempt, digest, turn, parts.clock.now(), fromNow(parts.clock, actor ? RECORD_LIFE : ANSWER_LIFE)],
  );
  if (claimed.length > 0) return attempt;
  if (turn) await parts.db("sentForms").where({ turn }).whereRaw(IS_DEAD).update({ turn: null });
  return undefined;
}

async function workOn(
  visit: Visit,
  once: string,
  claimed: { key: string; attempt: string },
  work: () => Promise<Outcome>,
): Promise<FinishedReply> {
  const { parts, req } = visit;
  // The record must never cost a form its own answer.
  const logged = (err: unknown): void => parts.log.warn({ err }, "A sent form could not be recorded");
  const record = () => parts.db("sentForms").where(claimed);
  const heartbeat = setInterval(
    () => void record().whereNotNull("workingAt").update({ workingAt: parts.db.fn.now() }).catch(logged),
    HEARTBEAT,
  );
  let answer: string | undefined;
  try {
    const { reply, wasDone } = await work();
    // A second click cuts off the first one's files, and must then bring the rest.
    if (wasDone && req.complete) answer = sealAnswer(visit, once, reply);
    return reply;
  } finally {
    clearInterval(heartbeat);
    const ending = answer
      ? record().update({ answer, workingAt: null, turn: null, sentAt: parts.clock.now() })
      : record().delete();
    await ending.catch(logged);
  }
}

const forget = ({ db }: Parts, key: string, attempt: string): Promise<number> =>
  db("sentForms").where({ key, attempt }).delete();

export async function tidySentForms({ db, clock }: Parts): Promise<void> {
  await db("sentForms").where("forgetAt", "<", clock.now()).delete();
  await db("sentForms")
    .where("sentAt", "<", fromNow(clock, -ANSWER_LIFE))
    .whereNotNull("answer")
    .update({ answer: null });
}
