import type { MarkdownIt, StateCore, Token } from "markdown-it";

const BAR = /\\.|\|/g;
const BAR_OUTSIDE_SPANS = /\\.|`[^`]{1,500}`|\$(?![\s|]{2})[^\s$][^$]{0,500}?(?<!\s)\$(?!\d)|\|/g;

function cellsOf(row: string, marks: RegExp): string[] {
  const bars = [...row.matchAll(marks)].flatMap(({ 0: mark, index }) => (mark === "|" ? index : []));
  const cells = [-1, ...bars].map((bar, at) =>
    row
      .slice(bar + 1, bars[at])
      .trim()
      .replaceAll("\\|", "|"),
  );
  return cells.slice(cells[0] ? 0 : 1, cells.findLastIndex(Boolean) + 1);
}

function keepSurplus({ tokens, src }: StateCore): void {
  let lines: string[] | undefined;
  let row: string | undefined;
  let places: Token[] = [];
  let isInBody = false;
  for (const token of tokens) {
    if (token.tag === "tbody") isInBody = token.nesting > 0;
    else if (isInBody && token.type === "tr_open") {
      row = (lines ??= src.split("\n"))[token.map?.[0] ?? -1]?.replace(/^[\s>]*/, "");
      places = [];
    } else if (isInBody && token.type === "inline") places.push(token);
    else if (isInBody && token.type === "tr_close" && row && cellsOf(row, BAR).length > places.length) {
      const cells = cellsOf(row, BAR_OUTSIDE_SPANS);
      for (const [at, place] of places.entries())
        place.content = at < places.length - 1 ? (cells[at] ?? "") : cells.slice(at).join(" | ");
    }
  }
}

/**
 * A table's row with more cells than its heading would lose them. Bars within its code and formulas are taken for
 * text instead, and what is still left over goes into the last cell.
 */
export const wholeRows = (parser: MarkdownIt): void =>
  parser.core.ruler.after("block", "whole_rows", keepSurplus);
