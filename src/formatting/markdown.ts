import { createHash } from "node:crypto";
import MarkdownIt from "markdown-it";
import footnotes from "markdown-it-footnote";

const parser = new MarkdownIt({ html: true, linkify: true });
// The plugin's types are written for an older markdown-it.
parser.use(footnotes as unknown as (markdownIt: typeof parser) => void);
// "notes.md" and "run.sh" are more often files than sites.
parser.linkify.set({ fuzzyLink: false });

/** Reads Markdown. The result is not yet safe. */
export function markdown(typed: string): string {
  // Footnotes' ids take a mark from the text, so those of two entries on one page differ.
  const docId = createHash("sha1").update(typed).digest("hex").slice(0, 6);
  return parser.render(typed, { docId }).trimEnd();
}
