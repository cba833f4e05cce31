import type { MarkdownContext } from "./markdown-parser.js";
import { withParagraphs } from "./paragraphs.js";
import type { Source } from "./to-html.js";

type Markup = Pick<Source, "format" | "plugins" | "classicMarkdown">;

/** Textile is typed in the HTML editor: the other two have markup of their own. */
export const isTextile = ({ format, plugins }: Markup): boolean =>
  format === "html" && plugins.includes("textile");

/** What was typed, as HTML that is not yet safe. Each parser is loaded when it is first needed. */
export async function readMarkup(
  typed: string,
  markup: Markup,
  context: MarkdownContext = {},
): Promise<string> {
  if (!typed) return "";
  if (markup.format === "markdown") {
    const { classicMarkdown, markdown } = await import("./markdown.js");
    return markup.classicMarkdown ? classicMarkdown(typed) : markdown(typed, context);
  }
  if (isTextile(markup)) return (await import("./plugins/textile.js")).textile(typed);
  return markup.plugins.includes("lineBreaks") ? typed : withParagraphs(typed);
}
