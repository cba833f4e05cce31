import { decodeHTMLAttribute } from "entities/decode";
import { escapeText } from "../../platform/html/escape.js";
import type { HtmlPlugin } from "./plugin.js";
import { matchesOf, rewriteText } from "./rewrite-text.js";

const ADDRESS = /(?<![\p{L}\p{N}._%+/-])[\p{L}\p{N}._%+-]{1,64}@(?:[\p{L}\p{N}-]{1,63}\.){1,8}\p{L}{2,63}/gu;
const MAIL_LINK = /(<a (?:[^<>]* )?href="mailto:)([^"?]+)/gi;

const percentEncoded = (addresses: string): string =>
  addresses.replace(/%[\da-f]{2}|[^,]/giu, (piece) =>
    piece.length === 3 ? piece : Buffer.from(piece).toString("hex").replace(/../g, "%$&"),
  );

const spelledOut = matchesOf(ADDRESS, ([address]) =>
  escapeText(address.replace("@", "-AT-").replace(/\.(?=[^.]+$)/, "-DOT-")),
);

/** Hides addresses from harvesters. A `mailto:` link is spelled differently, and leads where it did. */
export const emailScrambler: HtmlPlugin = (html) =>
  rewriteText(html, spelledOut).replace(
    MAIL_LINK,
    (_, start: string, addresses: string) => start + percentEncoded(decodeHTMLAttribute(addresses)),
  );
