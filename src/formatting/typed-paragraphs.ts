import { runsOfText, type Run } from "./loose-text.js";
import { hasBlockMarkup } from "./paragraphs.js";

// The formatter reads blank lines as paragraphs only in a text without block markup, and stored entries rely on that.
// So the editor writes the paragraphs out, in the text that it sends, as soon as a block joins them.

/** Whether Markdown, or a plugin, sees to blank lines. */
export const hasOwnParagraphs = (format: string, plugins: string[]): boolean =>
  format === "markdown" ||
  plugins.includes("lineBreaks") ||
  (format === "html" && plugins.includes("textile"));

const runsIn = (html: string): Run[] => (hasBlockMarkup(html) ? runsOfText(html) : []);

const hasBlankLine = ({ stretches }: Run): boolean => stretches.length > 1;

/** A quick look, which spares most texts the parsing. */
export const mayRunTogether = (html: string): boolean => /\n[ \t]*\r?\n/.test(html) && hasBlockMarkup(html);

/** Whether readers get as one paragraph what blank lines set off. */
export const runsTogether = (html: string): boolean => runsIn(html).some(hasBlankLine);

/** Gives the function that writes out the paragraphs of an edited text. What `opened` had keeps its look. */
export function paragraphWriter(opened: string): (edited: string) => string {
  const before = runsIn(opened);
  if (before.some(hasBlankLine)) return (edited) => edited;
  const keepsBareText = before.some(({ parent }) => !parent);
  return (edited) => {
    let written = "";
    let copied = 0;
    const insert = (at: number, tag: string): void => {
      written += edited.slice(copied, at) + tag;
      copied = at;
    };
    for (const run of runsIn(edited)) {
      const { parent, stretches } = run;
      if (!hasBlankLine(run) && (parent || keepsBareText)) continue;
      const isInParagraph = parent?.name === "p";
      for (const stretch of stretches) {
        if (!isInParagraph) insert(stretch.from, "<p>");
        else if (stretch !== stretches[0]) insert(stretch.from, parent.tag);
        if (!isInParagraph || stretch !== stretches.at(-1)) insert(stretch.to, "</p>");
      }
    }
    return written + edited.slice(copied);
  };
}
