import { message, Refusal } from "../../platform/errors.js";
import { OutboundFailure } from "../../platform/outbound/failure.js";
import type { Parts } from "../../platform/parts.js";
import { clientOf, countAttempt } from "../../platform/rate-limit.js";
import { webUrl } from "../../platform/validation.js";
import { postingLimit } from "../../spam/check-spam.js";
import { takesMentions } from "../openness.js";
import { targetAt } from "./addresses.js";
import { addMention, mentionsFrom } from "./mention.js";
import { pageKey } from "./page-key.js";
import { fetchPage } from "./web-page.js";

// From the Pingback specification.
const faultCodes = {
  sourceUnreachable: 0x10,
  noLink: 0x11,
  targetUnknown: 0x20,
  closed: 0x21,
  duplicate: 0x30,
};

export class PingbackRefusal extends Refusal {
  readonly faultCode: number;

  constructor(readonly fault: keyof typeof faultCodes) {
    super("invalid", message(`mentions.${fault}`));
    this.faultCode = faultCodes[fault];
  }
}

/** `pingback.ping`, sent from `address`. Refuses with a `PingbackRefusal`, or as "tooMany". */
export async function receivePingback(
  parts: Parts,
  ping: { source: string; target: string; address: string | undefined },
): Promise<void> {
  await countAttempt(parts, postingLimit(parts, "mention"), clientOf(ping.address));
  const target = await targetAt(parts, ping.target);
  if (!target) throw new PingbackRefusal("targetUnknown");
  if (!takesMentions(parts, target.weblog, target.entry)) throw new PingbackRefusal("closed");
  const url = webUrl.safeParse(ping.source).data;
  if (!url) throw new PingbackRefusal("sourceUnreachable");
  if (pageKey(url) === pageKey(ping.target)) throw new PingbackRefusal("noLink");
  if ((await mentionsFrom(parts, target, url)).length > 0) throw new PingbackRefusal("duplicate");

  // One answer for every failure, so that a stranger learns nothing of what lies behind an address.
  const page = await fetchPage(parts, url, target.permalink).catch((error: unknown) => {
    if (!(error instanceof OutboundFailure)) throw error;
  });
  if (page?.status !== 200) throw new PingbackRefusal("sourceUnreachable");
  const { citation } = page;
  if (!citation) throw new PingbackRefusal("noLink");
  if (!(await addMention(parts, target, { ...citation, kind: "pingback", url })))
    throw new PingbackRefusal("duplicate");
}
