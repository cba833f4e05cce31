import { decodeHTMLStrict } from "entities/decode";
import { Parser } from "htmlparser2";
import { refuse, type Refusal } from "../../platform/errors.js";
import { describeSize, MB, storable } from "../../platform/validation.js";
import { decodeText } from "../../platform/xml/decode.js";
import type { Outline } from "./outline.js";
import { escapeStrayQuotes } from "./stray-quotes.js";

export const LARGEST_OPML = 10 * MB;
const DEEPEST = 256;

export const opmlTooLarge = (): Refusal =>
  refuse("tooLarge", "opml.tooLarge", { limit: describeSize(LARGEST_OPML) });

/**
 * The outlines of an OPML file, in any encoding and letter case. It forgives what exporters get wrong, such as a
 * bare `&`, but refuses a file that is not OPML or is cut short. No declared entity is expanded.
 */
export function readOpml(bytes: Buffer): Outline[] {
  if (bytes.length > LARGEST_OPML) throw opmlTooLarge();
  const top: Outline[] = [];
  const open: Outline[] = [];
  let root: string | undefined;
  let depth = 0;
  let isWhole = false;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        root ??= name;
        if (root !== "opml") throw refuse("invalid", "opml.notOpml");
        if (++depth > DEEPEST) throw refuse("invalid", "invalid.nestedTooDeep", { limit: DEEPEST });
        if (name !== "outline") return;
        const outline = toOutline(attributes);
        (open.at(-1)?.children ?? top).push(outline);
        open.push(outline);
      },
      onclosetag(name, isImplied) {
        depth--;
        if (name === "outline") open.pop();
        if ((name === "body" || name === "opml") && !isImplied) isWhole = true;
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true, decodeEntities: false },
  );
  parser.end(escapeStrayQuotes(decodeText(bytes)));
  if (!root) throw refuse("invalid", "opml.notOpml");
  if (!isWhole) throw refuse("invalid", "opml.cutShort");
  return top;
}

function toOutline(attributes: Record<string, string>): Outline {
  const first = (...names: string[]): string =>
    names
      .map((name) => storable(decodeHTMLStrict(attributes[name] ?? "")))
      .map((value) => value.replace(/[\r\n\t]+/g, " ").trim())
      .find(Boolean) ?? "";
  const type = first("type").toLowerCase();
  // `url` is a page's address, except where an exporter has put a feed's there.
  const urlIsFeed = /^(rss|atom)$/.test(type) && !first("xmlurl");
  return {
    text: first("text", "title"),
    type,
    description: first("description"),
    htmlUrl: urlIsFeed ? first("htmlurl") : first("htmlurl", "url"),
    xmlUrl: urlIsFeed ? first("url") : first("xmlurl"),
    priority: first("priority"),
    weight: first("weight"),
    children: [],
  };
}
