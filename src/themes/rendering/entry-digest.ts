import type { PublicEntry } from "../../entries/public-entries.js";
import { deriveDigest, openingOf, SAMPLE, type Digest } from "../../formatting/digest.js";
import { shorten } from "../../platform/html/plain-text.js";
import type { TemplatePage } from "./template-page.js";

/** The stored digest, or one that the page pays for. */
export function digestFor({ budget, digests }: TemplatePage, entry: PublicEntry): Digest {
  let digest = entry.digest ?? digests.get(entry);
  if (!digest) {
    budget.spend(800 + Math.min(SAMPLE, entry.summaryHtml.length + entry.textHtml.length) / 3);
    digests.set(entry, (digest = deriveDigest(entry)));
  }
  return digest;
}

export function excerptOf({ budget }: TemplatePage, html: string, length: number): string {
  budget.spend(600 + Math.min(SAMPLE, html.length) / 8);
  return shorten(openingOf(html), length);
}
