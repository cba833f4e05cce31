import { calloutKinds, type CalloutTitles } from "../../../formatting/callout-titles.js";
import { markdownParser } from "../../../formatting/markdown-parser.js";
import { withFormulas } from "../../../formatting/tex.js";
import { field, word } from "./page.js";

/** Markdown as the server reads it. `docId` marks the ids of its footnotes. */
export function readMarkdown(typed: string, docId?: string): string {
  const calloutTitles = Object.fromEntries(calloutKinds.map((kind) => [kind, word(kind)])) as CalloutTitles;
  const locale = field("text").lang || undefined;
  return withFormulas(markdownParser.render(typed, { docId, locale, calloutTitles }).trimEnd());
}
