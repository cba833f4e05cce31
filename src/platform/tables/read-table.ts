import { stripVTControlCharacters } from "node:util";
import { errorCode, message, refuse, type Message } from "../errors.js";
import { storable } from "../validation.js";

/** A row of the file that is not empty. */
export interface Line {
  /** Where it begins, from 1. */
  line: number;
  cells: string[];
}

export interface TableRow<Column extends string> {
  line: number;
  values: Partial<Record<Column, string>>;
  /** Why its cells cannot be trusted to be under the right headings. */
  problem?: Message;
}

export interface Table<Column extends string> {
  columns: Column[];
  /** Headings that name no column, whose cells were left out. */
  ignored: string[];
  /** What stands above the header. */
  titles: Line[];
  rows: TableRow<Column>[];
}

export interface TableShape<Column extends string> {
  /** The headings of each column, separated by commas. Case, accents, spaces and punctuation do not count. */
  headings: Record<Column, string>;
  /** A header names at least one of these. */
  needs: NoInfer<Column>[];
  mostRows: number;
}

// Where two fit equally well, the one that text is least likely to hold comes first.
const SEPARATORS = ["\t", ";", ",", "|"];
const LINES_ABOVE_HEADER = 20;

const folded = (heading: string): string =>
  heading
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\([^()]*\)|[^\p{L}\p{N}@]/gu, "");

/** Reads CSV, or cells pasted from a spreadsheet. Gives nothing if no line looks like a header. */
export async function readTable<Column extends string>(
  text: string,
  shape: TableShape<Column>,
): Promise<Table<Column> | undefined> {
  const known = new Map(
    Object.entries<string>(shape.headings).flatMap(([column, headings]) =>
      headings.split(",").map((heading) => [folded(heading), column as Column] as const),
    ),
  );
  const columnsOf = ({ cells }: Line): (Column | undefined)[] => cells.map((cell) => known.get(folded(cell)));
  const header = await findHeader(text, (line) => {
    const named = new Set(columnsOf(line).filter(Boolean));
    return shape.needs.some((column) => named.has(column)) ? named.size : 0;
  });
  if (!header) return undefined;

  const columns = columnsOf(header);
  const twin = columns.findIndex((column, index) => column && columns.indexOf(column) < index);
  if (twin >= 0) {
    const first = header.cells[columns.indexOf(columns[twin])] ?? "";
    throw refuse("invalid", "table.sameColumn", {
      line: header.line,
      first,
      second: header.cells[twin] ?? "",
    });
  }
  const lines = await readLines(text, header.separator, shape.mostRows + LINES_ABOVE_HEADER + 1);
  // Lists that were joined, or printed in pages, repeat their header.
  const body = lines.filter(({ line, cells }) => line > header.line && cells.join() !== header.cells.join());
  if (body.length > shape.mostRows || lines.length > shape.mostRows + LINES_ABOVE_HEADER)
    throw refuse("tooLarge", "table.tooManyRows", { limit: shape.mostRows });
  return {
    columns: columns.filter((column) => column !== undefined),
    ignored: header.cells.filter((heading, index) => heading && !columns[index]),
    titles: lines.filter(({ line }) => line < header.line),
    rows: body.map((each) => rowOf(each, header.cells, columns)),
  };
}

function rowOf<Column extends string>(
  { line, cells }: Line,
  headings: string[],
  columns: (Column | undefined)[],
): TableRow<Column> {
  const values: TableRow<Column>["values"] = {};
  for (const [index, column] of columns.entries()) if (column) values[column] = cells[index] ?? "";
  // A first column without a heading only numbers the rows.
  const stray = cells.findIndex(
    (cell, index) => cell && !headings[index] && !(index === 0 && /^\d+\.?$/.test(cell)),
  );
  return { line, values, ...(stray >= 0 && { problem: message("table.noHeading", { column: stray + 1 }) }) };
}

/** The line near the top, and the separator, with which the most columns are named. */
async function findHeader(
  text: string,
  score: (line: Line) => number,
): Promise<(Line & { separator: string }) | undefined> {
  const declared = /^\uFEFF?"?sep=(.)"?\r?\n/i.exec(text)?.[1];
  let best: (Line & { separator: string }) | undefined;
  let bestScore = 0;
  for (const separator of declared ? [declared] : SEPARATORS) {
    for (const line of (await parseLines(text, separator, LINES_ABOVE_HEADER)).lines) {
      const points = score(line);
      if (points <= bestScore) continue;
      best = { ...line, separator };
      bestScore = points;
    }
  }
  return best;
}

/** The first `most` rows that are not empty, with their cells trimmed. */
export async function readLines(text: string, separator: string, most: number): Promise<Line[]> {
  const { lines, brokenAt } = await parseLines(text, separator, most);
  if (brokenAt) throw refuse("invalid", "table.openQuote", { line: brokenAt });
  return lines;
}

const ENOUGH = new Error("Enough rows are read.");

async function parseLines(
  text: string,
  delimiter: string,
  most: number,
): Promise<{ lines: Line[]; brokenAt?: number }> {
  const { parse } = await import("csv-parse/sync");
  const lines: Line[] = [];
  let next = 1;
  const take = (record: string[], { lines: end }: { lines: number }): null => {
    const cells = record.map(tidy);
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0 && !(next === 1 && /^sep=.?$/i.test(cells[0] ?? "")))
      lines.push({ line: next, cells });
    next = end + 1;
    if (lines.length >= most) throw ENOUGH;
    return null;
  };
  try {
    // People type a space after a comma, even before a quote.
    const lenient = { relax_column_count: true, relax_quotes: true, ltrim: true, bom: true };
    parse(storable(text).replace(/\r\n?/g, "\n"), {
      ...lenient,
      delimiter,
      record_delimiter: "\n",
      on_record: take,
    });
  } catch (error) {
    if (errorCode(error)?.startsWith("CSV_")) return { lines, brokenAt: next };
    if (error !== ENOUGH) throw error;
  }
  return { lines };
}

/** Without the marks that come along from a web page, a terminal or a chat, and are no part of the value. */
const tidy = (cell: string): string =>
  stripVTControlCharacters(cell)
    .replace(/[\u200b\u200e\u200f\u202a-\u202e\ufeff]|^```(csv|tsv|text)?$/g, "")
    .trim();
