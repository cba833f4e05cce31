import { SECOND } from "../../platform/clock.js";
import { message, type Message } from "../../platform/errors.js";
import type { OutboundRequest, OutboundResponse } from "../../platform/outbound/client.js";
import { OutboundFailure } from "../../platform/outbound/failure.js";
import type { Parts } from "../../platform/parts.js";
import type { Enclosure } from "../../platform/syndication/feed.js";
import { typeOfName } from "../file-types.js";

// A writer is waiting for the save.
const PATIENCE = 5 * SECOND;

export interface Probed {
  enclosure: Enclosure;
  /** Why the type is a guess and the length 0. */
  problem?: Message;
}

export const guessEnclosure = (url: string): Enclosure => ({
  url,
  type: typeOfName(new URL(url).pathname),
  length: 0,
});

/** Asks another site for a file's type and length: by HEAD, or where that tells nothing, for its first byte. */
export async function probeEnclosure({ outbound }: Parts, url: string): Promise<Probed> {
  const guess = guessEnclosure(url);
  const ask = (request: OutboundRequest): Promise<OutboundResponse> =>
    outbound.request(url, {
      timeout: PATIENCE,
      ...request,
      headers: { "Accept-Encoding": "identity", ...request.headers },
    });
  try {
    const head = await ask({ method: "HEAD" }).catch((error: unknown) => {
      // Some servers hang up on HEAD.
      if (!(error instanceof OutboundFailure) || error.kind !== "network") throw error;
    });
    const answer =
      head?.status === 200 && lengthOf(head) > 0
        ? head
        : await ask({ headers: { Range: "bytes=0-0" }, maxBytes: 1, truncate: true });
    return judge(answer, guess);
  } catch (error) {
    if (!(error instanceof OutboundFailure)) throw error;
    return { enclosure: guess, problem: error.reason };
  }
}

function judge(answer: OutboundResponse, guess: Enclosure): Probed {
  const { status, headers } = answer;
  if (status >= 300) return { enclosure: guess, problem: message("mediacast.status", { status }) };
  const told = /^[\w.+-]{1,50}\/[\w.+-]{1,120}/.exec(headers.get("content-type") ?? "")?.[0].toLowerCase();
  if (told === "text/html") return { enclosure: guess, problem: message("mediacast.notMedia") };
  // These are what a server says of any file that it does not know.
  const type = told && !/octet-stream|download|^text\/plain/.test(told) ? told : guess.type;
  const enclosure = { ...guess, type, length: lengthOf(answer) };
  return enclosure.length > 0 ? { enclosure } : { enclosure, problem: message("mediacast.noLength") };
}

function lengthOf({ status, headers }: OutboundResponse): number {
  const told = status === 206 ? headers.get("content-range")?.split("/")[1] : headers.get("content-length");
  return /^\d{1,15}$/.test(told ?? "") ? Number(told) : 0;
}
