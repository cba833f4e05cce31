import { refuse } from "../platform/errors.js";
import { withDirections } from "../platform/html/direction.js";
import { changeTags } from "../platform/html/tags.js";
import { isRightToLeft } from "../platform/i18n/letters.js";
import { describeSize, MB } from "../platform/validation.js";
import { cleanEntry } from "./find-dropped.js";
import { highlightCode } from "./highlight.js";
import type { MarkdownContext } from "./markdown-parser.js";
import { acronyms } from "./plugins/acronyms.js";
import { bookmarkLinker } from "./plugins/bookmark-linker.js";
import { emailScrambler } from "./plugins/email-scrambler.js";
import { emoticons } from "./plugins/emoticons.js";
import { lineBreaks } from "./plugins/line-breaks.js";
import type { HtmlPlugin, PluginContext, PluginName } from "./plugins/plugin.js";
import { openingWords } from "./plugins/read-more.js";
import { topicTags } from "./plugins/topic-tags.js";
import { readMarkup } from "./read-markup.js";

export const formats = ["rich", "markdown", "html"] as const;
export type Format = (typeof formats)[number];

/** An entry's words as typed, and how they are to be read. */
export interface Source {
  format: Format;
  plugins: string[];
  summary: string;
  text: string;
  /** True for a text from before Markdown had maths, heading ids, tasks and callouts, which is read without them. */
  classicMarkdown?: boolean | null;
}

export interface Formatted {
  summaryHtml: string;
  textHtml: string;
}

// Leaves room for the theme in the largest page.
const LONGEST_HTML = 16 * MB;

// Other weblog programs end the summary with this comment.
const MORE = /<p>\s{0,9}<!-- ?more\b[^<>]{0,200}-->\s{0,9}<\/p>|<!-- ?more\b[^<>]{0,200}-->/i;

// In the order in which they run. Links come before acronyms, which may be part of a bookmark's name.
const htmlPlugins = Object.entries({
  lineBreaks,
  topicTags,
  bookmarkLinker,
  acronyms,
  emailScrambler,
  emoticons,
} satisfies Partial<Record<PluginName, HtmlPlugin>>);

/** `dropped` gains the names of the markup that readers will not get as it was written. */
export async function toHtml(
  source: Source,
  context: PluginContext & MarkdownContext,
  dropped?: Set<string>,
): Promise<Formatted> {
  const directed = (html: string): string => withDirections(html, isRightToLeft(context.locale));
  const finish = async (unsafe: string): Promise<string> => {
    let html = cleanEntry(unsafe, dropped).trim();
    for (const [name, plugin] of htmlPlugins)
      if (html && source.plugins.includes(name)) html = plugin(html, context);
    if (html.length > LONGEST_HTML)
      throw refuse("invalid", "formatting.tooLong", { limit: describeSize(LONGEST_HTML) });
    return withFocusableBlocks(await highlightCode(directed(html)));
  };
  const [opening = "", ...rest] = (await readMarkup(source.text, source, context)).split(MORE);
  const textHtml = await finish(opening + rest.join(""));
  const summary = await readMarkup(source.summary.trim() && source.summary, source, context);
  const summaryHtml = await finish(summary || (rest.join("").trim() && opening));
  const needsSummary = !summaryHtml && source.plugins.includes("readMore");
  return { summaryHtml: needsSummary ? directed(openingWords(textHtml)) : summaryHtml, textHtml };
}

/** Wide code, tables and formulas scroll sideways, which takes the focus when it is done by keyboard. */
const withFocusableBlocks = (html: string): string =>
  /<(pre|table|math)/.test(html)
    ? changeTags(html, ["pre", "table", "math"], ({ name, attributes }) =>
        name !== "math" || attributes.get("display") === "block" ? { tabindex: 0 } : undefined,
      )
    : html;
