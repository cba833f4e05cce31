import { LRUCache } from "lru-cache";
import type { RE2JS } from "re2js";
import { message, type Message } from "../platform/errors.js";
import { MB } from "../platform/validation.js";
import { compileExpression } from "./expressions.js";
import { Phrases } from "./words.js";

const LONGEST_LINE = 500;

/** A list of words, phrases and regular expressions, one a line. */
export class Blacklist {
  /** What is wrong with the first line that had to be left out. */
  problem: Message | undefined;
  /** The size of all its expressions' programs, which bounds the work for each character of a text. */
  complexity = 0;
  private readonly phrases = new Phrases();
  private readonly expressions: { line: string; expression: RE2JS }[] = [];

  constructor(list: string) {
    for (const [index, typed] of list.split(/\r\n?|\n/).entries()) {
      const problem = this.add(typed.trim(), index + 1);
      this.problem ??= problem;
    }
  }

  /** The first line that a folded text matches. */
  match(text: string): string | undefined {
    return (
      this.phrases.findIn(text) ?? this.expressions.find(({ expression }) => expression.test(text))?.line
    );
  }

  private add(line: string, number: number): Message | undefined {
    if (line === "" || line.startsWith("#")) return undefined;
    if (line.length > LONGEST_LINE) return message("spam.longLine", { number, limit: LONGEST_LINE });
    if (!line.startsWith("(")) return void this.phrases.add(line);
    const expression = compileExpression(line);
    if (typeof expression === "string") return message("spam.badExpression", { number, detail: expression });
    if (expression.test("")) return message("spam.matchesAll", { number });
    this.complexity += expression.programSize();
    this.expressions.push({ line, expression });
    return undefined;
  }
}

const compiled = new LRUCache<string, Blacklist>({
  max: 200,
  maxSize: 6 * MB,
  sizeCalculation: (_, list) => list.length + 1,
  memoMethod: (list) => new Blacklist(list),
});

/** A list is compiled once, however often it is used. */
export const blacklistOf = (list: string): Blacklist => compiled.memo(list);
