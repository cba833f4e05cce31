import { markdownParser } from "../../../formatting/markdown-parser.js";
import { withParagraphs } from "../../../formatting/paragraphs.js";
import { sameMarkup } from "./markup-shape.js";
import { inert } from "./page.js";

interface Texts {
  text: string;
  summary: string;
}

/** An entry's texts for another editor. The rich editor and the HTML one share their language. */
export function convert({ format, text, summary }: Texts & { format: string }, to: string): Texts {
  if (to === "markdown") return { text: toMarkdown(text), summary: toMarkdown(summary) };
  if (format !== "markdown") return { text, summary };
  const isPlain = toHtml(summary) === withParagraphs(summary);
  return { text: toHtml(text), summary: isPlain ? summary : toHtml(summary) };
}

const toHtml = (markdown: string): string => markdownParser.render(markdown).trimEnd();

/** A block that Markdown cannot say exactly stays HTML, which Markdown allows. */
function toMarkdown(typed: string): string {
  const html = withParagraphs(typed);
  const blocks = [...inert(html).childNodes].map((node) => {
    const markdown = write(node).trim();
    return node instanceof Element && !sameMarkup(toHtml(markdown), node.outerHTML)
      ? node.outerHTML
      : markdown;
  });
  const markdown = blocks.filter(Boolean).join("\n\n");
  return sameMarkup(toHtml(markdown), html) ? markdown : html;
}

const inside = (element: Element): string => [...element.childNodes].map(write).join("");

const MARKS: Record<string, string> = { strong: "**", b: "**", em: "*", i: "*", s: "~~", del: "~~" };

function write(node: Node): string {
  if (node instanceof Comment) return `<!--${node.data}-->`;
  if (!(node instanceof Element)) {
    return (node.textContent ?? "").replace(/[ \t\r\n]+/g, " ").replace(/[\\`*_[\]<]|&(?=#?\w+;)/g, "\\$&");
  }
  const name = node.localName;
  const mark = MARKS[name];
  // A mark must touch its words, so spaces go outside it.
  if (mark) return inside(node).replace(/\S(?:[^]*\S)?/, (words) => mark + words + mark);
  if (/^h[1-6]$/.test(name)) return `${"#".repeat(Number(name[1]))} ${inside(node)}\n\n`;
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
