import nunjucks from "nunjucks";
import { filters } from "./filters.js";
import { nearestName } from "./nearest.js";
import type { Node } from "./nunjucks-node.js";
import { isOperation, readOperation } from "./operator-order.js";
import type { Arguments, Expression, MacroBody, Statement, SyntaxTree } from "./syntax.js";
import { TemplateError } from "./template-error.js";
import { tests } from "./tests.js";

const { parser } = nunjucks as unknown as { parser: { parse(source: string): Node } };

/**
 * Reads a template with Nunjucks' parser and keeps only what our language has; all else is refused.
 * That parser can take very long on some texts: parse a blogger's template off the main thread.
 */
export function parseTemplate(source: string): SyntaxTree {
  try {
    const tree = statements(parser.parse(source));
    if (depthOf(tree) > DEEPEST) throw new RangeError();
    return tree;
  } catch (error) {
    if (error instanceof TemplateError) throw error;
    if (error instanceof RangeError) throw new TemplateError("The template is nested too deeply.");
    const { message, lineno } = error as { message: string; lineno?: number };
    // Where it names no line, it ran into the end of the text.
    throw new TemplateError(
      `Syntax error: ${message.replace(/^parse\w+: /, "")}.`,
      lineno || source.split("\n").length,
    );
  }
}

const DEEPEST = 600;

const depthOf = (value: unknown): number =>
  typeof value === "object" && value !== null
    ? 1 + Object.values(value).reduce<number>((deepest, each) => Math.max(deepest, depthOf(each)), 0)
    : 0;

const refusal = (node: Node, text: string): TemplateError => new TemplateError(text, (node.lineno || 0) + 1);

function unknown(kind: string, name: string, known: Iterable<string>): string {
  const meant = nearestName(name, known);
  return `There is no ${kind} "${name}".${meant ? ` Did you mean "${meant}"?` : ""}`;
}

function nameOf(node: Node): string {
  if (typeof node.value !== "string") throw refusal(node, "A plain name is needed here.");
  return node.value;
}

function statements(node: Node | null | undefined): Statement[] {
  if (!node) return [];
  if (["Root", "NodeList", "Output"].includes(node.typename)) {
    return node.children.flatMap((child) => (node.typename === "Output" ? output(child) : statements(child)));
  }
  return [statement(node)];
}

function output(node: Node): Statement {
  const line = (node.lineno || 0) + 1;
  if (node.typename === "TemplateData") return { type: "text", line, text: nameOf(node) };
  return { type: "output", line, value: expression(node) };
}

function statement(node: Node): Statement {
  const line = (node.lineno || 0) + 1;
  switch (node.typename) {
    case "If":
      return {
        type: "if",
        line,
        test: expression(node.cond),
        yes: statements(node.body),
        no: statements(node.else_),
      };
    case "Switch": {
      const cases = node.cases.map((each): [Expression, Statement[]] => [
        expression(each.cond),
        statements(each.body),
      ]);
      return {
        type: "switch",
        line,
        value: expression(node.expr),
        cases,
        otherwise: statements(node.default),
      };
    }
    case "For": {
      const names = (node.name.typename === "Array" ? node.name.children : [node.name]).map(nameOf);
      const body = statements(node.body);
      const otherwise = statements(node.else_);
      return { type: "for", line, names, items: expression(node.arr), body, otherwise };
    }
    case "Set":
      return {
        type: "set",
        line,
        names: node.targets.map(nameOf),
        value: expression((node.value as Node | null) ?? node.body),
      };
    case "Macro":
      return { type: "macro", line, name: nameOf(node.name), ...macroBody(node) };
    case "Block":
      return { type: "block", line, name: nameOf(node.name), body: statements(node.body) };
    case "Extends":
      return { type: "extends", line, template: expression(node.template) };
    case "Include":
      return {
        type: "include",
        line,
        template: expression(node.template),
        optional: Boolean(node.ignoreMissing),
      };
    case "Import":
    case "FromImport": {
      const as = node.typename === "Import" ? nameOf(node.target) : node.names.children.map(importedName);
      return {
        type: "import",
        line,
        template: expression(node.template),
        withContext: Boolean(node.withContext),
        as,
      };
    }
    default:
      throw refusal(node, `Templates cannot use ${node.typename}.`);
  }
}

const importedName = (node: Node): [string, string] =>
  node.typename === "Pair" ? [nameOf(node.key), nameOf(node.value as Node)] : [nameOf(node), nameOf(node)];

const pairs = (node: Node): [string, Expression][] =>
  node.children.map((pair) => [nameOf(pair.key), expression(pair.value as Node)]);

function macroBody(node: Node): MacroBody {
  const parameters = node.args.children.flatMap((each): MacroBody["parameters"] =>
    each.typename === "KeywordArgs" ? pairs(each) : [[nameOf(each), null]],
  );
  return { parameters, body: statements(node.body) };
}

const callArguments = (nodes: Node[]): Arguments => ({
  args: nodes.filter((each) => each.typename !== "KeywordArgs").map(expression),
  keywords: nodes.filter((each) => each.typename === "KeywordArgs").flatMap(pairs),
});

function expression(node: Node): Expression {
  if (isOperation(node)) return readOperation(node, expression);
  switch (node.typename) {
    case "Literal":
      if (node.value instanceof RegExp) throw refusal(node, "Templates cannot use regular expressions.");
      return { type: "literal", value: node.value as string | number | boolean | null };
    case "Symbol":
      return { type: "name", name: nameOf(node) };
    case "Group":
      if (node.children.length !== 1) throw refusal(node, "Brackets hold one value; write a list as [a, b].");
      return expression(node.children[0] as Node);
    case "Array":
      return { type: "list", items: node.children.map(expression) };
    case "Dict":
      return { type: "dict", pairs: pairs(node) };
    case "LookupVal":
      return { type: "member", target: expression(node.target), key: expression(node.val) };
    case "Pow":
    case "In":
      return {
        type: "binary",
        operator: node.typename === "In" ? "in" : "**",
        left: expression(node.left),
        right: expression(node.right),
      };
    case "InlineIf": {
      const no: Expression = node.else_ ? expression(node.else_) : { type: "literal", value: "" };
      return { type: "choice", test: expression(node.cond), yes: expression(node.body), no };
    }
    case "FunCall":
      return { type: "call", callee: expression(node.name), ...callArguments(node.args.children) };
    case "Filter": {
      const name = nameOf(node.name);
      if (!filters.has(name)) throw refusal(node, unknown("filter", name, filters.keys()));
      return { type: "filter", name, ...callArguments(node.args.children) };
    }
    case "Is": {
      const isCall = node.right.typename === "FunCall";
      const name = String((isCall ? node.right.name : node.right).value);
      if (!tests.has(name)) throw refusal(node, unknown("test", name, tests.keys()));
      return {
        type: "test",
        name,
        ...callArguments([node.left, ...(isCall ? node.right.args.children : [])]),
      };
    }
    case "Capture":
      return { type: "capture", body: statements(node.body) };
    case "Caller":
      return { type: "caller", ...macroBody(node) };
    default:
      throw refusal(node, `Templates cannot use ${node.typename}.`);
  }
}
