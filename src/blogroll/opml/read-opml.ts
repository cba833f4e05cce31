import { setImmediate as letOthersRun } from "node:timers/promises";
import { decodeHTMLStrict } from "entities/decode";
import { Parser } from "htmlparser2";
import { refuse, type Refusal } from "../../platform/errors.js";
import { describeSize, MB, storable } from "../../platform/validation.js";
import { decodeText } from "../../platform/xml/decode.js";
import { repairXml } from "../../platform/xml/repair.js";
import type { Outline } from "./outline.js";

export const LARGEST_OPML = 10 * MB;

// Comments and the values of declared entities may hold tags of their own.
const FIRST_TAG = /<!--[^]*?(?:-->|$)|<!ENTITY\s[^"'<>]*(?:"[^"]*"|'[^']*')|<([a-z][\w:.-]*)/gi;

export const opmlTooLarge = (): Refusal =>
  refuse("tooLarge", "opml.tooLarge", { limit: describeSize(LARGEST_OPML) });

/**
 * The outlines of an OPML file, in any encoding and letter case. It forgives what exporters get wrong, such as a
 * bare `&`, but refuses a file that is not OPML or is cut short. No declared entity is expanded.
 * Other requests run meanwhile, as the largest file takes about a second.
 */
export async function readOpml(bytes: Buffer): Promise<Outline[]> {
  if (bytes.length > LARGEST_OPML) throw opmlTooLarge();
  const text = decodeText(bytes);
  const top: Outline[] = [];
  const open: Outline[] = [];
  const remarks = new Set<Outline>();
  let hasBody = false;
  // Not `readXml`, which would hold up all other requests until the whole tree is built.
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        hasBody ||= name === "body";
        if (name !== "outline") return;
        const outline = toOutline(attributes);
        (open.at(-1)?.children ?? top).push(outline);
        if (attributes.iscomment === "true" && !outline.htmlUrl && !outline.xmlUrl) remarks.add(outline);
        open.push(outline);
      },
      onclosetag: (name) => void (name === "outline" && open.pop()),
    },
    { xmlMode: true, decodeEntities: false },
  );
  const unclosed: string[] = [];
  let isBegun = false;
  for (const piece of repairXml(text, findRoot(text), unclosed)) {
    isBegun = true;
    parser.write(piece);
    await letOthersRun();
  }
  const isWhole = isBegun && (unclosed.length === 0 || (hasBody && unclosed.length === 1));
  if (!isWhole) throw refuse("invalid", "opml.cutShort");
  // An empty list has a remark in place of its outlines.
  return top.filter((outline) => !remarks.has(outline) || outline.children.length > 0);
}

function findRoot(text: string): number {
  for (const { 1: name, index } of text.matchAll(FIRST_TAG)) {
    if (name?.toLowerCase() === "opml") return index;
    if (name) break;
  }
  throw refuse("invalid", "opml.notOpml");
}

function toOutline(attributes: Record<string, string>): Outline {
  const read = (name: string): string => {
    const written = attributes[`platen:${name}`] ?? attributes[name];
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
