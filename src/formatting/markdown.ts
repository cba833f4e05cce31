import { createHash } from "node:crypto";
import { markdownParser } from "./markdown-parser.js";

/** Reads Markdown. The result is not yet safe. */
export function markdown(typed: string): string {
  // Footnotes' ids take a mark from the text, so those of two entries on one page differ.
  const docId = createHash("sha1").update(typed).digest("hex").slice(0, 6);
  return markdownParser.render(typed, { docId }).trimEnd();
}
