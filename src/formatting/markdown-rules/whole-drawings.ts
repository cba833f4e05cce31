import type { MarkdownIt, StateBlock } from "markdown-it";
import { indentAt, lineAt } from "./lines.js";

function drawing(state: StateBlock, first: number, end: number): boolean {
  const name = /^<(svg|math)(?=[\s>]|$)/.exec(lineAt(state, first))?.[1];
  if (!name || indentAt(state, first) >= 4) return false;
  for (let line = first; line < end && (state.isEmpty(line) || indentAt(state, line) >= 0); line++) {
    const text = lineAt(state, line).trimEnd();
    if (line > first && text.startsWith(`<${name}`)) return false;
    if (!text.includes(`</${name}>`)) continue;
    if (!text.endsWith(`</${name}>`)) return false;
    state.push("html_block", "", 0).content =
      `<p>${state.getLines(first, line + 1, state.blkIndent, false)}</p>\n`;
    state.line = line + 1;
    return true;
  }
  return false;
}

/** Takes SVG or MathML on lines of its own as it is. Markdown would end it at a blank line, and read the rest as code. */
export const wholeDrawings = (parser: MarkdownIt): void =>
  parser.block.ruler.before("html_block", "drawing", drawing);
