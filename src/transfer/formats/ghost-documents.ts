import { classicMarkdown } from "../../formatting/markdown.js";
import { escapeHtml, escapeText } from "../../platform/html/escape.js";
import { listIn, objectIn, stringIn, type Loose } from "../reading/json.js";
import { embedded, figure, picture } from "./embeds.js";

// Some exports lack a post's HTML, and hold only the document of Ghost's editor: Mobiledoc, or later Lexical.

const LEXICAL_FORMATS = ["strong", "em", "s", "u", "code", "sub", "sup"];
const LEXICAL_TAGS = new Map(
  Object.entries({ paragraph: "p", listitem: "li", quote: "blockquote", aside: "aside" }),
);

export function editorDocumentHtml({ lexical, mobiledoc }: Loose): string {
  try {
    if (lexical) return lexicalHtml(objectIn(JSON.parse(stringIn(lexical))).root);
    return mobiledoc ? mobiledocHtml(objectIn(JSON.parse(stringIn(mobiledoc)))) : "";
  } catch {
    // A broken document leaves the post's plain text.
    return "";
  }
}

const wrapped = (tag: unknown, html: string): string =>
  typeof tag === "string" && /^\w+$/.test(tag) ? `<${tag}>${html}</${tag}>` : html;

function cardHtml(name: string, card: Loose): string {
  if (card.markdown) return classicMarkdown(stringIn(card.markdown));
  if (card.html) return stringIn(card.html);
  if (card.code) return `<pre><code>${escapeText(stringIn(card.code))}</code></pre>`;
  if (name === "hr" || name === "horizontalrule") return "<hr>";
  const pictures = (name === "image" ? [card] : listIn(card.images)).map(objectIn);
  const shown = pictures.map(({ src, alt }) => picture(stringIn(src), stringIn(alt))).join("");
  if (shown) return figure(shown, stringIn(card.caption));
  const url = stringIn(card.url ?? card.src);
  return wrapped("p", url ? embedded(url) : stringIn(card.calloutText));
}

function lexicalHtml(value: unknown): string {
  const node = objectIn(value);
  const type = stringIn(node.type).replace("extended-", "");
  if (type === "linebreak") return "<br>";
  if (type === "text") {
    const tags = LEXICAL_FORMATS.filter((_, bit) => Number(node.format) & (1 << bit));
    return tags.reduce((html, tag) => wrapped(tag, html), escapeText(stringIn(node.text)));
  }
  if (!node.children) return cardHtml(type, node);
  const inner = listIn(node.children).map(lexicalHtml).join("");
  if (type === "link") return `<a href="${escapeHtml(stringIn(node.url))}">${inner}</a>`;
  return wrapped(node.tag ?? LEXICAL_TAGS.get(type), inner);
}

function mobiledocHtml({ sections, markups, cards }: Loose): string {
  function markersHtml(markers: unknown): string {
    const open: string[] = [];
    let html = "";
    for (const [isAtom, opened, closed, text] of listIn(markers).map(listIn)) {
      for (const index of listIn(opened)) {
        const [tag, attributes] = listIn(listIn(markups)[Number(index)]);
        const [name, href] = listIn(attributes);
        open.push(stringIn(tag));
        html += `<${stringIn(tag)}${name === "href" ? ` href="${escapeHtml(stringIn(href))}"` : ""}>`;
      }
      html += isAtom ? "<br>" : escapeText(stringIn(text));
      for (let left = Number(closed); left > 0 && open.length > 0; left--) html += `</${open.pop()}>`;
    }
    return html;
  }
  const sectionHtml = ([type, first, content]: unknown[]): string => {
    if (type === 1) return wrapped(first, markersHtml(content));
    if (type === 2) return picture(stringIn(first));
    if (type === 3)
      return wrapped(
        first,
        listIn(content)
          .map((item) => wrapped("li", markersHtml(item)))
          .join(""),
      );
    const [name, card] = listIn(listIn(cards)[Number(first)]);
    return cardHtml(stringIn(name), objectIn(card));
  };
  return listIn(sections).map(listIn).map(sectionHtml).join("\n");
}
