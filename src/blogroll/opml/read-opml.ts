import { setImmediate as letOthersRun } from "node:timers/promises";
import { decodeHTMLStrict } from "entities/decode";
import { Parser } from "htmlparser2";
import { refuse, type Refusal } from "../../platform/errors.js";
import { DEEPEST_NESTING, describeSize, MB, storable } from "../../platform/validation.js";
import { decodeText } from "../../platform/xml/decode.js";
import { mendedPieces } from "./mend-tags.js";
import type { Outline } from "./outline.js";

export const LARGEST_OPML = 10 * MB;
const TAGS_A_TURN = 1000;

export const opmlTooLarge = (): Refusal =>
  refuse("tooLarge", "opml.tooLarge", { limit: describeSize(LARGEST_OPML) });

/**
 * The outlines of an OPML file, in any encoding and letter case. It forgives what exporters get wrong, such as a
 * bare `&`, but refuses a file that is not OPML or is cut short. No declared entity is expanded.
 * Other requests run meanwhile, as the largest file takes about a second.
 */
export async function readOpml(bytes: Buffer): Promise<Outline[]> {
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
        if (++depth > DEEPEST_NESTING)
          throw refuse("invalid", "invalid.nestedTooDeep", { limit: DEEPEST_NESTING });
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
  let count = 0;
  for (const piece of mendedPieces(decodeText(bytes))) {
    parser.write(piece);
    if (++count % TAGS_A_TURN === 0) await letOthersRun();
  }
  parser.end();
  if (!root) throw refuse("invalid", "opml.notOpml");
  if (!isWhole) throw refuse("invalid", "opml.cutShort");
  return top;
}

function toOutline(attributes: Record<string, string>): Outline {
  const read = (name: string): string => {
    const written = attributes[name];
    return written
      ? storable(decodeHTMLStrict(written))
          .replace(/[\r\n\t]+/g, " ")
          .trim()
      : "";
  };
  const type = read("type").toLowerCase();
  // `url` is a page's address, except where an exporter has put a feed's there.
  const urlIsFeed = /^(rss|atom)$/.test(type) && !read("xmlurl");
  return {
    text: read("text") || read("title"),
    type,
    description: read("description"),
    htmlUrl: read("htmlurl") || (urlIsFeed ? "" : read("url")),
    xmlUrl: urlIsFeed ? read("url") : read("xmlurl"),
    priority: read("priority"),
    weight: read("weight"),
    children: [],
  };
}
