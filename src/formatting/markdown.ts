import { createHash } from "node:crypto";
import { classicParser, markdownParser, type MarkdownContext } from "./markdown-parser.js";
import { HAS_TEX } from "./markdown-rules/maths.js";

// Footnotes' ids take a mark from the text, so those of two entries on one page differ.
const docIdOf = (typed: string): string => createHash("sha1").update(typed).digest("hex").slice(0, 6);

/** Reads Markdown. The result is not yet safe. */
export async function markdown(typed: string, { locale, calloutTitles }: MarkdownContext): Promise<string> {
  const html = markdownParser.render(typed, { docId: docIdOf(typed), locale, calloutTitles }).trimEnd();
  return HAS_TEX.test(html) ? (await import("./tex.js")).withFormulas(html) : html;
}

/** Reads Markdown without maths, heading ids, tasks and callouts. The result is not yet safe. */
export const classicMarkdown = (typed: string): string =>
  classicParser.render(typed, { docId: docIdOf(typed) }).trimEnd();
