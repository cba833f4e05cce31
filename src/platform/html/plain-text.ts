import { Parser } from "htmlparser2";
import { cutBefore } from "../i18n/letters.js";
import { formulaText, superscript } from "./raised-text.js";

const INLINE =
  /^(a|abbr|acronym|b|bd[io]|big|cite|code|data|del|dfn|em|font|i|ins|kbd|label|mark|math|nobr|q|r[bpt]|rtc|ruby|s|samp|small|span|strike|strong|su[bp]|time|tt|u|var|wbr)$/;
/** Ruby's readings would break up the word that they stand over, and a drawing's labels say nothing alone. */
const UNREAD = /^(script|style|template|r[pt]|rtc|svg)$/;

/** What is struck out must not read as if it held. */
const STRUCK = /^(del|s|strike)$/;

const isHidden = ({ hidden, style }: Record<string, string>): boolean =>
  (hidden !== undefined && hidden !== "until-found") ||
  (style !== undefined && /display:\s*none/.test(style));

/** The words of some HTML, on one line. With `atLeast`, reading stops soon after that many characters. */
export function plainText(html: string, atLeast = Infinity): string {
  let text = "";
  /** How deep we are in what is not read. */
  let unread = 0;
  /** For each open element of a formula or a superscript, the texts of its children. */
  const open: { parts: string[]; attributes: Record<string, string> }[] = [];
  let last = "";
  const add = (piece: string): void => void (open.at(-1)?.parts.push(piece) ?? (text += last = piece));
  let isInFormula = false;
  const parser = new Parser({
    onopentag(name, attributes) {
      if (unread === 0 && !isInFormula && !INLINE.test(name)) add(" ");
      if (unread > 0 || UNREAD.test(name) || isHidden(attributes)) return void unread++;
      if (STRUCK.test(name)) add("~~");
      if (name === "input" && attributes.type === "checkbox") add("checked" in attributes ? "☑" : "☐");
      if (open.length === 0 && name === "math") isInFormula = true;
      // 101₂ is not 1012, though H₂O is H2O.
      if (name === "sub" && /\p{Nd}/u.test(last.slice(-1))) add("_");
      if (isInFormula || name === "sup") open.push({ parts: [], attributes });
    },
    onclosetag(name) {
      if (unread > 0) return void unread--;
      if (STRUCK.test(name)) add("~~");
      if (!isInFormula && name !== "sup") return void (INLINE.test(name) || add(" "));
      const { parts = [], attributes } = open.pop() ?? {};
      add(isInFormula ? formulaText(name, parts, attributes) : superscript(parts.join("")));
      if (open.length === 0) isInFormula = false;
    },
    // Between the elements of a formula, spaces are only the layout of its source.
    ontext: (piece) => void (unread > 0 || (isInFormula && /^[ \t\r\n]*$/.test(piece)) || add(piece)),
  });
  const tidy = (): string => text.replace(/\s{2,}|[^\S ]/g, " ").trim();
  for (let at = 0, step = 1024; at < html.length; at += step, step *= 2) {
    if (text.length > atLeast && tidy().length > atLeast) break;
    parser.write(html.slice(at, at + step));
  }
  parser.end();
  return tidy();
}

/** At most `length` characters, cut between words where there are any, with an ellipsis if cut. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const space = text.lastIndexOf(" ", length - 2);
  return `${text.slice(0, space > length / 2 ? space : cutBefore(text, length - 1))}…`;
}

export const excerpt = (html: string, length: number): string => shorten(plainText(html, length), length);
