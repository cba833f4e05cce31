import type { Expression, Statement, SyntaxTree } from "./syntax.js";

type Node = Statement | Expression;

export interface Mention {
  /** A field is spelt with its variable, as `entry.title`. */
  kind: "variable" | "macro" | "field" | "template" | "block";
  name: string;
  line: number;
  /** An include with `ignore missing`. */
  isOptional?: boolean;
}

export type Call = Extract<Expression, { type: "call" }> & { name: string; line: number };

/** What can be told of a template without running it. */
export interface Outline {
  /** What it expects to exist. Of its blocks, only those that are to replace a parent's. */
  mentions: Mention[];
  calls: Call[];
  /** The variables, parameters and macros that it defines, in any scope. */
  defined: Set<string>;
  blocks: Set<string>;
  /** Names that it tests before use, as in `if banner`. */
  tested: Set<string>;
  /** Names that it expects to be missing at times, as in `motto | default("")`. */
  optional: Set<string>;
  /** Its quoted texts. */
  texts: Set<string>;
  /** The keys of the dictionaries that it makes. */
  keys: Set<string>;
}

/** The texts that an expression can stand for, as far as they are spelt out. */
export function spelledOut(node: Expression | undefined): string[] {
  if (node?.type === "choice") return [...spelledOut(node.yes), ...spelledOut(node.no)];
  return node?.type === "literal" && typeof node.value === "string" && node.value ? [node.value] : [];
}

function walk(value: unknown, line: number, visit: (node: Node, line: number) => void): void {
  if (typeof value !== "object" || value === null) return;
  const here = "line" in value ? Number(value.line) : line;
  if ("type" in value) visit(value as Node, here);
  for (const inner of Object.values(value)) walk(inner, here, visit);
}

function definedBy(node: Node): string[] {
  if (node.type === "for" || node.type === "set") return node.names;
  if (node.type === "import")
    return typeof node.as === "string" ? [node.as] : node.as.map(([, alias]) => alias);
  if (node.type !== "macro" && node.type !== "caller") return [];
  return [...(node.type === "macro" ? [node.name] : []), ...node.parameters.map(([name]) => name)];
}

function testedBy(node: Node): Expression[] {
  if (node.type === "if" || node.type === "choice") return [node.test];
  if (node.type === "unary" && node.operator === "not") return [node.operand];
  return node.type === "binary" && ["and", "or"].includes(node.operator) ? [node.left] : [];
}

export function outlineOf(tree: SyntaxTree): Outline {
  const outline: Outline = {
    mentions: [],
    calls: [],
    defined: new Set(),
    blocks: new Set(),
    tested: new Set(),
    optional: new Set(),
    texts: new Set(),
    keys: new Set(),
  };
  const replacing = new Set<Node>(tree.some(({ type }) => type === "extends") ? tree : []);
  const callees = new Set<Node>();

  walk(tree, 1, (node, line) => {
    const mention = (kind: Mention["kind"], name: string, isOptional = false): void =>
      void outline.mentions.push({ kind, name, line, isOptional });
    for (const name of definedBy(node)) outline.defined.add(name);
    for (const test of testedBy(node)) if (test.type === "name") outline.tested.add(test.name);
    switch (node.type) {
      case "name":
        return mention(callees.has(node) ? "macro" : "variable", node.name);
      case "literal":
        return spelledOut(node).forEach((text) => outline.texts.add(text));
      case "dict":
        return node.pairs.forEach(([key]) => outline.keys.add(key));
      case "member":
        if (node.target.type === "name")
          for (const key of spelledOut(node.key)) mention("field", `${node.target.name}.${key}`);
        return;
      case "call":
        callees.add(node.callee);
        if (node.callee.type === "name") outline.calls.push({ ...node, name: node.callee.name, line });
        return;
      case "filter":
      case "test":
        if (/^(default|d|defined|undefined)$/.test(node.name) && node.args[0]?.type === "name")
          outline.optional.add(node.args[0].name);
        return;
      case "block":
        return replacing.has(node) ? mention("block", node.name) : void outline.blocks.add(node.name);
      case "extends":
      case "include":
      case "import":
        for (const name of spelledOut(node.template))
          mention("template", name, node.type === "include" && node.optional);
    }
  });
  return outline;
}
