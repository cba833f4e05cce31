import { Parser } from "htmlparser2";

const ENDINGS = new Map(Object.entries({ li: "\n", tr: "\n", br: "\n", td: "\t", th: "\t", hr: "⁂\n\n" }));
const BLOCK = /^(p|h[1-6]|[ou]l|pre|blockquote|figure|table)$/;

/** Rich text as lines of words, for those who never see its HTML. Links and pictures show their addresses. */
export function readableText(html: string): string {
  let text = "";
  let address: string | undefined;
  const parser = new Parser({
    onopentag(name, { href, src, alt }) {
      if (name === "li") text += "• ";
      if (name === "ul" || name === "ol") text += "\n";
      if (name === "a") address = href;
      if (name === "img") text += `[${alt ? `${alt}: ` : ""}${src}] `;
    },
    ontext: (piece) => void (text += piece),
    onclosetag(name) {
      if (name === "a" && address) text += ` (${address})`;
      text += BLOCK.test(name) ? "\n\n" : (ENDINGS.get(name) ?? "");
    },
  });
  parser.end(html);
  return text.replace(/\n{3,}/g, "\n\n").trim();
}
