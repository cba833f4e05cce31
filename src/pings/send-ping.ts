import { prepared } from "../platform/database/sql.js";
import { message, type Message } from "../platform/errors.js";
import { shorten } from "../platform/html/plain-text.js";
import { OutboundFailure, statusMayPass } from "../platform/outbound/failure.js";
import type { Parts } from "../platform/parts.js";
import { KB, storable } from "../platform/validation.js";
import { MalformedMessage, readMessage } from "../platform/xmlrpc/read-message.js";
import { writeCall } from "../platform/xmlrpc/write-message.js";

export interface Ping {
  weblogId: number;
  handle: string;
  weblogName: string;
  targetId: number;
  url: string;
}

export interface Outcome {
  /** `passing` is a failure that another attempt may mend. */
  state: "accepted" | "refused" | "passing";
  answer: Message;
}

/** Makes one attempt, and records how it went, unless the target has been given another address meanwhile. */
export async function sendPing(parts: Parts, ping: Ping, signal?: AbortSignal): Promise<Outcome> {
  const outcome = await exchange(parts, ping, signal).catch((error: unknown): Outcome => {
    signal?.throwIfAborted();
    if (error instanceof MalformedMessage)
      return { state: "refused", answer: message("pings.answer.unreadable") };
    if (!(error instanceof OutboundFailure)) throw error;
    return { state: error.mayPass ? "passing" : "refused", answer: error.reason };
  });
  await prepared(
    parts.db,
    `insert into ping_links as old (weblog_id, target_id, last_at, last_answer, failures_in_a_row)
     select w.id, t.id, $3, $4, $5 from weblogs w, ping_targets t where w.id = $1 and t.id = $2 and t.url = $6
     on conflict (weblog_id, target_id) do update
       set last_at = $3, last_answer = $4, failures_in_a_row = (old.failures_in_a_row + 1) * $5`,
    [
      ping.weblogId,
      ping.targetId,
      parts.clock.now(),
      outcome.answer,
      outcome.state === "accepted" ? 0 : 1,
      ping.url,
    ],
  );
  return outcome;
}

async function exchange({ outbound, urls }: Parts, ping: Ping, signal?: AbortSignal): Promise<Outcome> {
  const { status, headers, body } = await outbound.request(ping.url, {
    method: "POST",
    headers: { "Content-Type": "text/xml; charset=utf-8" },
    body: writeCall("weblogUpdates.ping", [ping.weblogName, urls.absolute(urls.weblog(ping))]),
    maxBytes: 64 * KB,
    signal,
  });
  if (status !== 200) {
    return {
      state: statusMayPass(status) ? "passing" : "refused",
      answer: message("pings.answer.status", { status }),
    };
  }
  const { kind, values } = await readMessage(body, headers.get("content-type"));
  const reply = Object(values[0]) as { flerror?: unknown; message?: unknown; faultString?: unknown };
  const said = reply.message ?? reply.faultString;
  const text = typeof said === "string" && said ? storable(shorten(said, 200)) : "–";
  if (kind === "fault") return { state: "passing", answer: message("pings.answer.refused", { text }) };
  const state = reply.flerror && reply.flerror !== "0" ? "refused" : "accepted";
  return { state, answer: message(`pings.answer.${state}`, { text }) };
}
