import { RE2JS, RE2JSSyntaxException } from "re2js";
import { fold } from "./words.js";

const CLASS = String.raw`\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]`;
const CODED_CHARACTER = String.raw`\\(?:[pPx]\{[^}]*\}|[pP]\w|x\w\w|[0-7]{1,3})`;
const SYNTAX = String.raw`\\.|\(\?(?:P?<\w+>|[a-zA-Z-]*[:)])`;
const TOKEN = new RegExp(
  String.raw`(${CLASS}|${CODED_CHARACTER})|\\Q(.*?)(?:\\E|$)|${SYNTAX}|([A-Z]|[^\x00-\x7f]\p{M}*)`,
  "gsu",
);

/**
 * Compiles an expression for folded text, or says what is wrong with it. Its letters are folded as the text's are,
 * since RE2's own way of ignoring case misses `ß`, and turns off the search for literals that makes it fast.
 */
export function compileExpression(line: string): RE2JS | string {
  const folded = line.normalize().replace(TOKEN, (syntax, set?: string, quoted?: string, letter?: string) => {
    if (set !== undefined) return `(?i:${set})`;
    if (quoted !== undefined) return RE2JS.quote(fold(quoted));
    return letter === undefined ? syntax : `(?:${RE2JS.quote(fold(letter))})`;
  });
  try {
    return RE2JS.compile(folded);
  } catch (error) {
    if (error instanceof RE2JSSyntaxException) return error.error;
    throw error;
  }
}
