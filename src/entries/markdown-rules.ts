import { relinkEntry } from "../formatting/relink.js";
import type { Source } from "../formatting/to-html.js";
import { sql } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import type { Entry } from "./entry.js";

/** Forms and clients send a text back with other line ends, and some trim it. */
const asTyped = (text: string): string => text.replaceAll("\r\n", "\n").trim();

const AS_TYPED = (column: string): string => `btrim(replace(${column}, E'\\r\\n', E'\\n'), E' \\t\\r\\n')`;

/**
 * A text that is about to take the place of an entry's, with the rules that it is read by. Words that were written
 * under the classic rules keep them: both those that the entry has now, and those that come back from a revision.
 */
export async function withMarkdownRules(
  parts: Parts,
  { format, plugins, summary, text }: Source,
  before: Entry | undefined,
): Promise<Required<Source>> {
  const source = { format, plugins, summary, text };
  if (!before || before.classicMarkdown === null) return { ...source, classicMarkdown: null };
  const words = [asTyped(summary), asTyped(text)];
  const hasThem = (entry: Entry): boolean =>
    entry.format === format && asTyped(entry.summary) === words[0] && asTyped(entry.text) === words[1];
  // The editor shows a text with its links brought up to date.
  if (hasThem(before) || hasThem(relinkEntry(parts.urls, before)))
    return { ...source, classicMarkdown: before.classicMarkdown };
  if (format !== "markdown") return { ...source, classicMarkdown: false };
  const revisions = await sql(
    parts.db,
    `select from entry_revisions where weblog_id = $1 and entry_id = $2 and classic_markdown and format = 'markdown'
       and ${AS_TYPED("summary")} = $3 and ${AS_TYPED("text")} = $4 limit 1`,
    [before.weblogId, before.id, ...words],
  );
  return { ...source, classicMarkdown: revisions.length > 0 };
}
