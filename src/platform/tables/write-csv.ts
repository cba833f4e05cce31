export type Cell = string | number | boolean | Date | null;

// A spreadsheet that expects another separator also begins a cell after a semicolon, a tab or a line break.
const BEFORE_FORMULA = /(?<=^|[;\t\r\n])(?=(?:"|[^\S\t\r\n])*[=+\-@＝＋－＠])/g;

function field(cell: Cell): string {
  if (cell instanceof Date) return cell.toISOString();
  if (typeof cell !== "string") return String(cell ?? "");
  const text = cell.replace(BEFORE_FORMULA, "'");
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line, for a file that is streamed. Text that could act as a formula gets an apostrophe before it. */
export const csvLine = (cells: Cell[]): string => `${cells.map(field).join(",")}\r\n`;

/** A whole file. Without the byte order mark, Excel would not read it as UTF-8. */
export const writeCsv = (rows: Cell[][]): string => `\uFEFF${rows.map(csvLine).join("")}`;
