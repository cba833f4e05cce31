import MarkdownIt, { type MarkdownIt as Parser } from "markdown-it";
import cjkEmphasis from "markdown-it-cjk-friendly";
import footnotes from "markdown-it-footnote";
import type { CalloutTitles } from "./callout-titles.js";
import { callouts } from "./markdown-rules/callouts.js";
import { headingIds } from "./markdown-rules/heading-ids.js";
import { maths } from "./markdown-rules/maths.js";
import { tasks } from "./markdown-rules/tasks.js";
import { wholeDrawings } from "./markdown-rules/whole-drawings.js";
import { wholeRows } from "./markdown-rules/whole-rows.js";

/** What the rules need to know of the weblog. */
export interface MarkdownContext {
  locale?: string | undefined;
  calloutTitles?: CalloutTitles | undefined;
}

function parserWith(...plugins: unknown[]): Parser {
  const parser = new MarkdownIt({ html: true, linkify: true });
  // Some plugins' types are written for an older markdown-it.
  for (const plugin of [footnotes, ...plugins]) parser.use(plugin as (parser: Parser) => void);
  // "notes.md" and "run.sh" are more often files than sites.
  parser.linkify.set({ fuzzyLink: false });
  return parser;
}

/** For texts that were written when `$`, `[x]` and `{#id}` meant nothing. It must go on reading them as it does. */
export const classicParser = parserWith();

/** The browser uses it too, so that a text reads the same when its editor is switched. */
export const markdownParser = parserWith(
  cjkEmphasis,
  maths,
  headingIds,
  tasks,
  callouts,
  wholeDrawings,
  wholeRows,
);
