import { withParagraphs } from "../../../formatting/paragraphs.js";
import { lineBreaks } from "../../../formatting/plugins/line-breaks.js";
import { escapeHtml, escapeText } from "../../../platform/html/escape.js";
import { inert } from "./page.js";

export function commentsIn(body: HTMLElement): Comment[] {
  const walker = body.ownerDocument.createTreeWalker(body, NodeFilter.SHOW_COMMENT);
  const comments: Comment[] = [];
  while (walker.nextNode()) comments.push(walker.currentNode as Comment);
  return comments;
}

export const isReadMore = ({ data }: Comment): boolean => /^ ?more\b[^<>]{0,200}$/i.test(data);

/** What readers get of text in the rich or the HTML editor. */
export const lookOfTyped = (typed: string, plugins: string[]): string =>
  lookOfHtml(plugins.includes("lineBreaks") ? typed : withParagraphs(typed), plugins);

/** Of the plugins that run on HTML, only Convert Line Breaks minds how it is spelt. The rest do the same in any editor. */
export function lookOfHtml(html: string, plugins: string[]): string {
  const body = inert(html);
  if (plugins.includes("lineBreaks")) body.innerHTML = lineBreaks([...body.childNodes].map(spelt).join(""));
  for (const mark of commentsIn(body).filter(isReadMore)) liftOutOfParagraph(mark);
  return body.innerHTML;
}

/** The plugin takes HTML as the sanitiser spells it. */
function spelt(node: Node): string {
  if (node instanceof Comment) return `<!--${node.data}-->`;
  if (!(node instanceof Element)) {
    const text = node.textContent ?? "";
    return node.parentElement?.matches("script, style, iframe") ? text : escapeText(text);
  }
  const { localName: name, attributes, childNodes } = node;
  const tag = [name, ...[...attributes].map((each) => `${each.name}="${escapeHtml(each.value)}"`)].join(" ");
  const isVoid = childNodes.length === 0 && !node.outerHTML.endsWith(`</${name}>`);
  return isVoid ? `<${tag} />` : `<${tag}>${[...childNodes].map(spelt).join("")}</${name}>`;
}

/** At a paragraph's edge, the mark does what it would do beside it. */
function liftOutOfParagraph(mark: Comment): void {
  const paragraph = mark.parentElement;
  if (paragraph?.localName !== "p") return;
  const content = [...paragraph.childNodes].filter((node) => !(node instanceof Text) || node.data.trim());
  if (content.length === 1) paragraph.replaceWith(mark);
  else if (content.at(-1) === mark) paragraph.after("\n", mark);
  else if (content[0] === mark) paragraph.before(mark, "\n");
}
