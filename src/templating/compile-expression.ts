import type { Filter } from "./filter.js";
import { filters } from "./filters.js";
import { binaryOperators, unaryOperators } from "./operators.js";
import { Scope, type Render } from "./scope.js";
import type { Arguments, Expression, MacroBody, Statement } from "./syntax.js";
import { TemplateError } from "./template-error.js";
import { tests } from "./tests.js";
import { Callable, member, newDict, NO_KEYWORDS, Safe, toText, type Dict, type Value } from "./values.js";

export type Evaluate = (scope: Scope) => Value;

/** Turns expressions into closures. Each is paid for by its number of nodes, every time it is evaluated. */
export class ExpressionCompiler {
  private nodes = 0;

  constructor(private readonly compileBody: (body: Statement[]) => Render) {}

  compile(expression: Expression): Evaluate {
    const before = this.nodes;
    const evaluate = this.node(expression);
    const cost = this.nodes - before;
    this.nodes = before;
    return (scope) => {
      scope.run.budget.spend(cost);
      return evaluate(scope);
    };
  }

  /** A macro sees the context but no frames; the body of a `call` sees the frames around it too. */
  macro({ parameters, body }: MacroBody, seesFrames: boolean): Evaluate {
    const render = this.compileBody(body);
    const fallbacks = parameters.map(([, fallback]) => fallback && this.compile(fallback));
    return (home) =>
      new Callable((args, budget, keywords) => {
        budget.spend(parameters.length * 2);
        const scope = seesFrames ? home.nested("sealed") : new Scope(home.run, home.context, "sealed");
        parameters.forEach(([name], index) => {
          const given = index < args.length ? args[index] : keywords[name];
          scope.define(name, index < args.length || name in keywords ? given : fallbacks[index]?.(scope));
        });
        if (keywords.caller) scope.define("caller", keywords.caller);
        return new Safe(budget.deeper(() => render(scope)));
      });
  }

  private node(node: Expression): Evaluate {
    this.nodes++;
    switch (node.type) {
      case "literal": {
        const { value } = node;
        return () => value;
      }
      case "name": {
        const { name } = node;
        return (scope) => scope.get(name);
      }
      case "list":
        return this.list(node.items);
      case "dict":
        return this.dict(node.pairs);
      case "member": {
        const [target, key] = [this.node(node.target), this.node(node.key)];
        const name = node.key.type === "literal" && node.key.value;
        if (typeof name === "string" && name.length < 100)
          return (scope) => member(target(scope), name, scope.run.budget);
        return (scope) => member(target(scope), toText(key(scope), scope.run.budget), scope.run.budget);
      }
      case "unary": {
        const [operate, operand] = [unaryOperators[node.operator as "-"], this.node(node.operand)];
        return (scope) => operate(operand(scope), scope.run.budget);
      }
      case "binary":
        return this.binary(node.operator, this.node(node.left), this.node(node.right));
      case "choice": {
        const [test, yes, no] = [this.node(node.test), this.node(node.yes), this.node(node.no)];
        return (scope) => (test(scope) ? yes(scope) : no(scope));
      }
      case "call": {
        const callee = this.node(node.callee);
        return this.call(node, (scope) => {
          const value = callee(scope);
          if (value instanceof Callable) return value.call;
          throw new TemplateError(`There is no macro "${spelling(node.callee)}".`);
        });
      }
      case "filter":
      case "test": {
        const filter = (node.type === "filter" ? filters : tests).get(node.name) as Filter;
        return this.call(node, () => filter);
      }
      case "capture":
        return this.compileBody(node.body);
      case "caller":
        return this.macro(node, true);
    }
  }

  private binary(operator: string, left: Evaluate, right: Evaluate): Evaluate {
    if (operator === "and") return (scope) => left(scope) && right(scope);
    if (operator === "or") return (scope) => left(scope) || right(scope);
    const operate = binaryOperators[operator as "+"];
    return (scope) => operate(left(scope), right(scope), scope.run.budget);
  }

  private call(node: Arguments, findFunction: (scope: Scope) => Filter): Evaluate {
    this.nodes += 4;
    const args = this.list(node.args);
    const keywords = node.keywords.length > 0 ? this.dict(node.keywords) : () => NO_KEYWORDS;
    return (scope) => findFunction(scope)(args(scope), scope.run.budget, keywords(scope));
  }

  private list(nodes: Expression[]): (scope: Scope) => Value[] {
    const items = nodes.map((item) => this.node(item));
    return (scope) => items.map((item) => item(scope));
  }

  private dict(nodes: [string, Expression][]): (scope: Scope) => Dict {
    this.nodes += 4 + nodes.length * 2;
    const pairs = nodes.map(([key, value]) => [key, this.node(value)] as const);
    return (scope) => {
      const dict = newDict();
      for (const [key, value] of pairs) dict[key] = value(scope);
      return dict;
    };
  }
}

function spelling(node: Expression): string {
  if (node.type === "member") return `${spelling(node.target)}.${spelling(node.key)}`;
  return node.type === "name" ? node.name : node.type === "literal" ? String(node.value) : "…";
}
