import { escapeText } from "../../platform/html/escape.js";
import { plainText, shorten } from "../../platform/html/plain-text.js";

const LENGTH = 260;

/** The opening words of a long text as its summary, which lists show with a Read More link. */
export function openingWords(html: string): string {
  const text = plainText(html, LENGTH);
  return text.length > LENGTH ? `<p>${escapeText(shorten(text, LENGTH))}</p>` : "";
}
