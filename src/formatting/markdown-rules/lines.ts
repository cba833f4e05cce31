import type { StateBlock } from "markdown-it";

/** A line of the block that is being read, without its indentation. */
export const lineAt = ({ src, bMarks, tShift, eMarks }: StateBlock, line: number): string =>
  src.slice((bMarks[line] ?? 0) + (tShift[line] ?? 0), eMarks[line]);

/** How far a line is indented within its list item or quotation. Less than 0 is outside it, and 4 or more is code. */
export const indentAt = ({ sCount, blkIndent }: StateBlock, line: number): number =>
  (sCount[line] ?? 0) - blkIndent;
