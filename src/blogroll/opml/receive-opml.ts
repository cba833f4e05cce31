import { Refusal } from "../../platform/errors.js";
import type { Visit } from "../../platform/http/gates.js";
import { receiveFiles } from "../../uploads/multipart.js";
import { LARGEST_OPML, opmlTooLarge } from "./read-opml.js";

/** The bytes of the one file that a multipart form sends. */
export async function receiveOpml(visit: Visit): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  let files = 0;
  const outcomes = await receiveFiles(visit, async ({ content }) => {
    if (++files > 1) return;
    for await (const chunk of content as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > LARGEST_OPML) throw opmlTooLarge();
      chunks.push(chunk);
    }
  });
  const refusal = outcomes.find((each) => each instanceof Refusal);
  if (refusal) throw refusal;
  return Buffer.concat(chunks);
}
