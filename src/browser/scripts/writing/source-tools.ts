import { escapeHtml } from "../../../platform/html/escape.js";
import { isPicture, type Uploaded } from "./surface.js";

export type Language = "markdown" | "html";

/** What a tool makes of the selected text. */
export interface Snippet {
  before: string;
  after?: string;
  /** Put at the start of each selected line, in place of `before`. */
  eachLine?: true;
  /** Stands between blank lines. */
  block?: true;
}

const tag = (name: string): Snippet => ({ before: `<${name}>`, after: `</${name}>` });
const around = (mark: string): Snippet => ({ before: mark, after: mark });
const lines = (before: string): Snippet => ({ before, eachLine: true });
const block = (before: string, after = ""): Snippet => ({ before, after, block: true });
const readMore = block("<!--more-->\n\n");

export const snippets: Record<Language, Record<string, Snippet>> = {
  markdown: {
    bold: around("**"),
    italic: around("*"),
    strike: around("~~"),
    code: around("`"),
    heading: lines("## "),
    subheading: lines("### "),
    quote: lines("> "),
    bulletList: lines("- "),
    orderedList: lines("1. "),
    table: block("| ", " |  |\n| --- | --- |\n|  |  |"),
    codeBlock: block("```\n", "\n```"),
    rule: block("---\n\n"),
    readMore,
  },
  html: {
    bold: tag("strong"),
    italic: tag("em"),
    strike: tag("s"),
    code: tag("code"),
    heading: tag("h2"),
    subheading: tag("h3"),
    quote: tag("blockquote"),
    bulletList: block("<ul>\n  <li>", "</li>\n</ul>"),
    orderedList: block("<ol>\n  <li>", "</li>\n</ol>"),
    table: block("<table>\n  <tr><th>", "</th><th></th></tr>\n  <tr><td></td><td></td></tr>\n</table>"),
    codeBlock: block("<pre><code>", "</code></pre>"),
    rule: block("<hr>\n\n"),
    readMore,
  },
};

export const linkSnippet = (language: Language, address: string): Snippet =>
  language === "markdown"
    ? { before: "[", after: `](${/[\s()]/.test(address) ? `<${address}>` : address})` }
    : { before: `<a href="${escapeHtml(address)}">`, after: "</a>" };

/** A picture, or for any other file a link. */
export function fileMarkup(language: Language, file: Uploaded): string {
  const { name, url, width, height } = file;
  if (language === "markdown") {
    return isPicture(file) ? `![](${url})` : `[${name.replace(/[\\`*_[\]<]/g, "\\$&")}](${url})`;
  }
  if (!isPicture(file)) return `<a href="${escapeHtml(url)}">${escapeHtml(name)}</a>`;
  return `<img src="${escapeHtml(url)}" alt=""${width && height ? ` width="${width}" height="${height}"` : ""}>`;
}
