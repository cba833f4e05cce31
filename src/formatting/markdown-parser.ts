import MarkdownIt from "markdown-it";
import footnotes from "markdown-it-footnote";

/** The browser uses it too, so that a text reads the same when its editor is switched. */
export const markdownParser = new MarkdownIt({ html: true, linkify: true });
// The plugin's types are written for an older markdown-it.
markdownParser.use(footnotes as unknown as (markdownIt: typeof markdownParser) => void);
// "notes.md" and "run.sh" are more often files than sites.
markdownParser.linkify.set({ fuzzyLink: false });
