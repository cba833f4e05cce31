import { structuredPatch } from "diff";

const MOST_MILLISECONDS = 100;

export interface Hunk {
  line: number;
  lines: { kind: "added" | "removed" | "same"; text: string }[];
}

/** The lines that differ, among their neighbours. Nothing if finding them takes too long. */
export function changesBetween(from: string, to: string): Hunk[] | undefined {
  const ended = (text: string): string => (text.endsWith("\n") ? text : `${text}\n`);
  const options = { context: 2, timeout: MOST_MILLISECONDS };
  return structuredPatch("", "", ended(from), ended(to), "", "", options)?.hunks.map(
    ({ newStart, lines }) => ({
      line: newStart,
      lines: lines.map((line) => ({
        kind: line.startsWith("+") ? "added" : line.startsWith("-") ? "removed" : "same",
        text: line.slice(1),
      })),
    }),
  );
}
