import { textile } from "../../../formatting/plugins/textile.js";
import { lookOfHtml, lookOfTyped } from "./look.js";
import { sameMarkup } from "./markup-shape.js";
import { readMarkdown } from "./read-markdown.js";
import { toMarkdown, withoutBlankLines } from "./to-markdown.js";

export interface Writing {
  format: string;
  text: string;
  summary: string;
}

/** An entry's texts for another editor, or nothing if readers would see a difference. */
export function convert(from: Writing, format: string, plugins: string[]): Writing | undefined {
  const carry = (typed: string): string | undefined => {
    // Footnotes' ids take a mark, so that those of two entries on one page differ.
    const docId = Math.random().toString(16).slice(2, 8);
    const lookIn = (format: string, text: string): string => {
      if (format === "markdown") return lookOfHtml(readMarkdown(text, docId), plugins);
      const isTextile = format === "html" && plugins.includes("textile");
      return isTextile ? lookOfHtml(textile(text), plugins) : lookOfTyped(text, plugins);
    };
    const look = lookIn(from.format, typed);
    for (const spelling of spellings(typed, look, format)) {
      const next = lookIn(format, spelling);
      if (sameMarkup(next, look) && emptyParagraphs(next) <= emptyParagraphs(look)) return spelling;
    }
    return undefined;
  };
  const text = carry(from.text);
  const summary = carry(from.summary);
  return text === undefined || summary === undefined ? undefined : { format, text, summary };
}

/** Textile puts paragraphs around paragraphs, which leaves empty ones. */
const emptyParagraphs = (html: string): number => html.split("<p></p>").length - 1;

/** Ways to write a text in a format, the plainest first. */
function* spellings(typed: string, look: string, format: string): Generator<string> {
  if (format === "markdown") {
    if (!/<[a-z]/i.test(typed)) yield typed;
    yield toMarkdown(look);
    yield withoutBlankLines(look);
  } else {
    yield typed;
    yield look;
    if (format === "html") yield `notextile.. ${look}`;
  }
}
