import type { MarkdownIt, StateBlock, StateCore, StateInline } from "markdown-it";
import { escapeText } from "../../platform/html/escape.js";
import { indentAt, lineAt } from "./lines.js";

// These rules only mark TeX, so that a text without any needs no library for it. `withFormulas` does the rest.
export const HAS_TEX = /<code data-tex=/;

const marked = (tex: string, isBlock: boolean): string =>
  `<code data-tex="${isBlock ? "block" : "inline"}">${escapeText(tex.trim())}</code>`;

const IN_LINE = new RegExp(
  [
    String.raw`\$\$(?<display>(?:\\[^]|[^\\$\x60]|\$(?!\$)){1,5000}?)\$\$(?!\$)`,
    String.raw`\$\x60(?<quoted>[^\x60]{1,5000})\x60\$`,
    // No space just inside either sign, and no digit after the second: "$5 and $6" is money.
    String.raw`\$(?!\s)(?<plain>(?:\\[^]|[^\\$\x60]){1,5000})(?<!\s)\$(?![\d$])`,
    String.raw`\\\((?<bracketed>(?:\\[^()]|[^\\\x60]){1,5000})\\\)`,
  ].join("|"),
  "y",
);

function inLine(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  // As in "US$5" and "$$$".
  if (src[pos] === "$" ? /[A-Za-z\d$]/.test(src[pos - 1] ?? "") : !src.startsWith("\\(", pos)) return false;
  IN_LINE.lastIndex = pos;
  const match = IN_LINE.exec(src);
  const found = match?.[0] ?? "";
  const { display, quoted, plain, bracketed } = match?.groups ?? {};
  const tex = display ?? quoted ?? plain ?? bracketed ?? "";
  const end = pos + found.length;
  if (!tex.trim() || end > state.posMax || (plain && isNoFormula(plain, src[end] ?? ""))) return false;
  // Brackets around plain words were escaped out of caution.
  if (bracketed && /^\p{L}{2,30}(?:,? \p{L}{2,30})+[.!?]?$/u.test(bracketed)) return false;
  if (!silent)
    Object.assign(state.push("tex", "", 0), { content: tex, info: found, block: Boolean(display) });
  state.pos = end;
  return true;
}

/** Variables of a shell, as in "$HOME/$name", and a price that runs on to another, as in "$5 or 6$". */
const isNoFormula = (tex: string, next: string): boolean =>
  /[A-Z_{]/.test(next) ||
  (/[a-z(]/.test(next) && /[/:=.,(-]$/.test(tex)) ||
  /^[\d.,]{1,20}(?:[kKM]?,? \p{L}{2,20} | ?[\u3000-\u9fff\uac00-\ud7af\uff00-\uffef])[^\\^_=]*$/u.test(tex);

/** A formula on lines of its own, any of which might look like a list or a heading. */
function onItsOwn(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const opening = /^(?:\$\$(?!\$)|\\\[(?!\S))/.exec(lineAt(state, first))?.[0];
  if (!opening || indentAt(state, first) >= 4) return false;
  const closing = opening === "$$" ? "$$" : "\\]";
  let tex = "";
  for (let line = first; line < end && !state.isEmpty(line) && indentAt(state, line) >= 0; line++) {
    const text = lineAt(state, line)
      .slice(line === first ? 2 : 0)
      .trimEnd();
    const at = text.indexOf(closing);
    if (at < 0 && text.startsWith(opening)) return false;
    tex += `${at < 0 ? text : text.slice(0, at)}\n`;
    if (at < 0) continue;
    if (at < text.length - 2 || !tex.trim()) return false;
    if (silent) return true;
    state.push("tex_block", "", 0).content = tex;
    state.line = line + 1;
    return true;
  }
  return false;
}

function settle({ tokens }: StateCore): void {
  for (const token of tokens) {
    if (token.type === "fence" && token.info.trim() === "math") token.type = "tex_block";
    // A picture's description is plain text.
    for (const image of token.children?.filter(({ type }) => type === "image") ?? [])
      for (const part of image.children ?? [])
        if (part.type === "tex") Object.assign(part, { type: "text", content: part.info });
  }
}

/** TeX between `$` or `\(` and `\)` in a line; and apart between `$$` or `\[` and `\]`, or in a fence named `math`. */
export function maths(parser: MarkdownIt): void {
  parser.inline.ruler.before("escape", "tex", inLine);
  parser.block.ruler.before("table", "tex_block", onItsOwn, { alt: ["paragraph", "blockquote", "list"] });
  parser.core.ruler.push("tex", settle);
  parser.renderer.rules.tex = (tokens, at) => marked(tokens[at]?.content ?? "", tokens[at]?.block === true);
  parser.renderer.rules.tex_block = (tokens, at) => `<p>${marked(tokens[at]?.content ?? "", true)}</p>\n`;
}
