import { BLOCK } from "../../../formatting/blocks.js";
import { calloutKinds } from "../../../formatting/callout-titles.js";
import { ownIdOf, sameMarkup } from "./markup-shape.js";
import { inert, word } from "./page.js";
import { readMarkdown } from "./read-markdown.js";

/** A block that Markdown cannot say exactly stays HTML, which Markdown allows. */
export function toMarkdown(html: string): string {
  const blocks = blocksOf(inert(html)).map((node) => {
    const markdown = write(node).trim();
    return node instanceof Element && !saysExactly(markdown, node)
      ? withoutBlankLines(node.outerHTML)
      : markdown;
  });
  return blocks.filter(Boolean).join("\n\n");
}

function saysExactly(markdown: string, block: Element): boolean {
  const html = readMarkdown(markdown);
  // Markdown gives no paragraph to a line that begins with some tags, such as a frame's.
  const losesParagraph = block.localName === "p" && html !== "" && !html.startsWith("<p>");
  return !losesParagraph && sameMarkup(html, block.outerHTML);
}

/** A blank line would end the HTML, and Markdown would read what follows. */
export const withoutBlankLines = (html: string): string => html.replace(/\n(?=[ \t]*\n)/g, "&#10;");

/** What stands loose between two blocks is gathered in a paragraph. */
function blocksOf(body: HTMLElement): Node[] {
  const blocks: Node[] = [];
  let loose: Element | undefined;
  for (const node of [...body.childNodes]) {
    const isBlock = node instanceof Element && (BLOCK.test(node.localName) || node.matches("script, style"));
    if (isBlock || (!loose && node instanceof Comment)) {
      blocks.push(node);
      loose = undefined;
    } else if (loose || node instanceof Element || node.textContent?.trim()) {
      if (!loose) blocks.push((loose = body.ownerDocument.createElement("p")));
      loose.append(node);
    }
  }
  return blocks;
}

const inside = (element: Element): string => [...element.childNodes].map(write).join("");

const MARKS: Record<string, string> = { strong: "**", b: "**", em: "*", i: "*", s: "~~", del: "~~" };

function write(node: Node): string {
  if (node instanceof Comment) return `<!--${node.data}-->`;
  if (!(node instanceof Element)) {
    const text = (node.textContent ?? "").replace(/[ \t\r\n]+/g, " ");
    return (node.previousSibling?.nodeName === "BR" ? text.replace(/^ /, "") : text).replace(
      /[\\`*_[\]<]|\$(?!\d)|&(?=#?\w+;)/g,
      "\\$&",
    );
  }
  const name = node.localName;
  const mark = MARKS[name];
  // A mark must touch its words, so spaces go outside it.
  if (mark) return inside(node).replace(/\S(?:[^]*\S)?/, (words) => mark + words + mark);
  if (/^h[1-6]$/.test(name)) {
    const id = ownIdOf(node);
    return `${"#".repeat(Number(name[1]))} ${inside(node)}${id && ` {#${id}}`}\n\n`;
  }
  const tex = name === "math" && node.getAttribute("alttext");
  if (tex) return node.matches("[display=block]") ? `$$\n${tex}\n$$` : `$${tex}$`;
  if (node.matches("li.task > label, li.task > p > label")) return inside(node);
  if (node.matches("li.task input")) return node.hasAttribute("checked") ? "[x]" : "[ ]";
  if (node.matches(".callout > .callout-title")) return writeCalloutMark(node);
  switch (name) {
    case "p":
      return `${inside(node).trim()}\n\n`;
    case "br":
      return "\\\n";
    case "hr":
      return "---\n\n";
    case "code":
      return `\`${node.textContent}\``;
    case "a":
      return `[${inside(node)}](${node.getAttribute("href")})`;
    case "img":
      return `![${node.getAttribute("alt") ?? ""}](${node.getAttribute("src")})`;
    case "blockquote":
      return `${inside(node).trim().replace(/^ ?/gm, "> ")}\n\n`;
    case "ul":
    case "ol":
      return writeList(node);
    case "table":
      return writeTable(node);
    default:
      return name === "pre" ? writeCode(node) : node.outerHTML;
  }
}

function writeCalloutMark(title: Element): string {
  const kind = calloutKinds.find((each) => title.parentElement?.matches(`.callout-${each}`)) ?? "note";
  const own = title.textContent === word(kind) ? "" : ` ${title.textContent}`;
  return `[!${kind.toUpperCase()}]${own}\n`;
}

function writeList(list: Element): string {
  const start = Number(list.getAttribute("start") ?? 1);
  const items = [...list.children].map((item, index) => {
    const bullet = list.localName === "ol" ? `${start + index}. ` : "- ";
    return (
      bullet +
      inside(item)
        .trim()
        .replaceAll("\n", `\n${" ".repeat(bullet.length)}`)
    );
  });
  return `\n${items.join("\n")}\n\n`;
}

function writeTable(table: Element): string {
  const rows = [...table.querySelectorAll("tr")].map((row) =>
    [...row.children].map((cell) => inside(cell).trim().replaceAll("|", "\\|")),
  );
  rows.splice(1, 0, rows[0]?.map(() => "---") ?? []);
  return `${rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n\n`;
}

function writeCode(pre: Element): string {
  const language = /language-(\S+)/.exec(pre.firstElementChild?.className ?? "")?.[1] ?? "";
  return `\`\`\`${language}\n${pre.textContent.replace(/\n$/, "")}\n\`\`\`\n\n`;
}
