import { BLOCK } from "../blocks.js";
import { TAG_OR_TEXT, VERBATIM } from "./rewrite-text.js";

const UNBROKEN = [...VERBATIM, "audio", "video", "picture", "iframe"];
// The editor, which foresees this plugin's work, leaves comments in.
const PIECE = new RegExp(`<!--[^]*?-->|${TAG_OR_TEXT.source}`, "g");

/** Makes paragraphs of the loose text in sanitised HTML, and keeps the line ends within them. */
export function lineBreaks(html: string): string {
  let output = "";
  let depth = 0;
  let unbroken = 0;
  let inParagraph = false;
  // Line ends are held back until more of the same block follows, so none is added beside a block's edge.
  let lineEnds = 0;
  let atEdge = true;

  const endParagraph = (): void => {
    if (inParagraph) output += "</p>";
    inParagraph = false;
  };
  const addInline = (piece: string): void => {
    if (depth === 0 && lineEnds > 1) endParagraph();
    if (depth === 0 && !inParagraph) {
      output += output ? "\n<p>" : "<p>";
      inParagraph = true;
    } else if (lineEnds > 0) output += atEdge ? "\n" : `${"<br />".repeat(Math.min(lineEnds, 2))}\n`;
    output += piece;
    lineEnds = 0;
    atEdge = false;
  };
  const addText = (text: string): void => {
    for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
      if (index > 0) lineEnds++;
      if (line.trim() || (lineEnds === 0 && !atEdge)) addInline(line);
    }
  };

  for (const [piece, slash, name = ""] of html.matchAll(PIECE)) {
    if (unbroken > 0 || piece.startsWith("<!--")) output += piece;
    else if (!name) addText(piece);
    else if (BLOCK.test(name)) {
      if (depth === 0) endParagraph();
      output += lineEnds > 0 ? `\n${piece}` : piece;
      lineEnds = 0;
    } else addInline(piece);
    if (BLOCK.test(name) || name === "br") atEdge = true;
    if (UNBROKEN.includes(name)) unbroken += slash ? -1 : 1;
    if (name && !piece.endsWith("/>")) depth += slash ? -1 : 1;
  }
  endParagraph();
  return output;
}
