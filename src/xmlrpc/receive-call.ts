import { readFile, writeFile } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { withDraft, writeLimited } from "../platform/files/drafts.js";
import type { Parts } from "../platform/parts.js";
import { describeSize, MB } from "../platform/validation.js";
import { Turns, type Owner } from "../platform/workers/turns.js";
import { decodeBase64, startOfTrailingBase64 } from "../platform/xmlrpc/base64-text.js";
import { CallBody } from "../platform/xmlrpc/call-body.js";
import {
  MalformedMessage,
  readBeginning,
  readMessage,
  type RpcBeginning,
  type RpcMessage,
} from "../platform/xmlrpc/read-message.js";
import type { RpcValue } from "../platform/xmlrpc/write-message.js";

/** All that is read of a call before its login is checked. */
export const LARGEST_WITHOUT_LOGIN = MB;
/** What is parsed in memory: an entry of 5 MB fits, however it is escaped. */
const LARGEST_TEXT = 32 * MB;
/** A 100 MB file, in base64 with line breaks. */
const LARGEST_CALL = 140 * MB;

const largeTexts = new Turns({ atOnce: 2, each: 1 });

/** The bytes of a media object, which wait on disk for as long as their call lasts. */
export class SpooledBits {
  constructor(readonly file: string) {}
}

interface Receiver {
  /** Gets the beginning of a large call, and throws unless the rest may be read. Says whose it is. */
  admit: (beginning: RpcBeginning) => Promise<Owner>;
  answer: (call: RpcMessage) => Promise<RpcValue>;
}

/** Reads a call and has it answered. A stranger's takes little memory, and so does a file of any size. */
export async function receiveCall(parts: Parts, req: IncomingMessage, receiver: Receiver): Promise<RpcValue> {
  const type = req.headers["content-type"];
  const body = new CallBody(req, LARGEST_CALL);
  try {
    const head = await body.upTo(LARGEST_WITHOUT_LOGIN);
    if (head.length <= LARGEST_WITHOUT_LOGIN) return await receiver.answer(await readMessage(head, type));

    const beginning = await readBeginning(head, type);
    const owner = await receiver.admit(beginning);
    const answerAfter = (start: Buffer, answer: Receiver["answer"]): Promise<RpcValue> =>
      withText(parts, owner, start, body, async (text) => answer(await readMessage(text, type)));

    const isInBits = beginning.method === "metaWeblog.newMediaObject" && beginning.values.at(-1) === "bits";
    const bitsStart = isInBits ? startOfTrailingBase64(head) : undefined;
    if (bitsStart === undefined) return await answerAfter(head, receiver.answer);

    // The file goes to disk, and the call is then parsed as if that element had been empty.
    body.putBack(head.subarray(bitsStart));
    return await withSpooledBits(parts, body, (bits) =>
      answerAfter(head.subarray(0, bitsStart), (call) => receiver.answer(withBits(call, bits))),
    );
  } finally {
    await body.discard();
  }
}

/** The text waits on disk until all of it is here, so that a client that stalls holds no turn. */
function withText<T>(
  parts: Parts,
  owner: Owner,
  start: Buffer,
  body: CallBody,
  use: (text: Buffer) => Promise<T>,
): Promise<T> {
  body.putBack(start);
  return withDraft(parts.config, async (draft) => {
    await writeLimited(draft, body.rest(), LARGEST_TEXT, textTooLarge);
    return largeTexts.within(owner, async () => use(await readFile(draft)));
  });
}

const textTooLarge = (): Error =>
  new MalformedMessage(`its text is larger than the limit of ${describeSize(LARGEST_TEXT)}`);

function withSpooledBits<T>(
  parts: Parts,
  body: CallBody,
  use: (bits: SpooledBits) => Promise<T>,
): Promise<T> {
  return withDraft(parts.config, async (draft) => {
    await writeFile(draft, decodeBase64(body));
    return use(new SpooledBits(draft));
  });
}

function withBits(call: RpcMessage, bits: SpooledBits): RpcMessage {
  const values = call.values.map((value) => {
    if (!(value instanceof Object && "bits" in value)) return value;
    if (String(value.bits).trim()) throw new MalformedMessage("its bits are not one run of base64");
    return { ...value, bits };
  });
  return { ...call, values };
}
