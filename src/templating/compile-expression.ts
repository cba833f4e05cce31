import { interned } from "./bindings.js";
import type { Filter } from "./filter.js";
import { filters } from "./filters.js";
import { binaryOperators, unaryOperators } from "./operators.js";
import { keepable, Scope, type Render } from "./scope.js";
import type { Arguments, Expression, MacroBody, Statement } from "./syntax.js";
import { TemplateError } from "./template-error.js";
import { tests } from "./tests.js";
import {
  Callable,
  member,
  newDict,
  NO_KEYWORDS,
  Safe,
  toText,
  type PlainDict,
  type Value,
} from "./values.js";

export type Evaluate = (scope: Scope) => Value;

/** Turns expressions into closures. Each costs its number of nodes, every time that it may be evaluated. */
export class ExpressionCompiler {
  private nodes = 0;

  constructor(private readonly compileBody: (body: Statement[]) => Render) {}

  /** What `build` makes, and the cost of the expressions that it compiled. */
  priced<T>(build: () => T): [made: T, cost: number] {
    const outer = this.nodes;
    this.nodes = 0;
    const priced: [T, number] = [build(), this.nodes];
    this.nodes = outer;
    return priced;
  }

  /** A macro sees the context but no frames; the body of a `call` sees the frames around it too. */
  macro({ parameters, body }: MacroBody, seesFrames: boolean): Evaluate {
    const render = seesFrames ? this.compileBody(body) : keepable(this.compileBody(body), true);
    const [slots, cost] = this.priced(() =>
      parameters.map(([name, fallback]) => ({
        name: interned(name),
        fallback: fallback && this.compile(fallback),
      })),
    );
    return (home) =>
      new Callable((args, budget, keywords) => {
        budget.spend(slots.length * 2 + cost);
        const scope = seesFrames ? home.nested("sealed") : new Scope(home.run, home.context, "sealed");
        let index = 0;
        for (const { name, fallback } of slots) {
          if (index < args.length) scope.define(name, args[index++]);
          else scope.define(name, name in keywords ? keywords[name] : fallback?.(scope));
        }
        if (keywords !== NO_KEYWORDS && keywords.caller) scope.define("caller", keywords.caller);
        return new Safe(budget.deeper(render, scope));
      });
  }

  /** Whoever runs the result must pay for it, at the price that `priced` gives. */
  compile(node: Expression): Evaluate {
    this.nodes++;
    switch (node.type) {
      case "literal": {
        const { value } = node;
        return () => value;
      }
      case "name": {
        const name = interned(node.name);
        return (scope) => scope.get(name);
      }
      case "list":
        return this.list(node.items);
      case "dict":
        return this.dict(node.pairs);
      case "member": {
        const target = this.compile(node.target);
        const key = this.compile(node.key);
        const literal = node.key.type === "literal" && node.key.value;
        if (typeof literal === "string" && literal.length < 100) {
          const name = interned(literal);
          return (scope) => member(target(scope), name, scope.run.budget);
        }
        return (scope) => member(target(scope), toText(key(scope), scope.run.budget), scope.run.budget);
      }
      case "unary": {
        const operate = unaryOperators[node.operator as "-"];
        const operand = this.compile(node.operand);
        return (scope) => operate(operand(scope), scope.run.budget);
      }
      case "binary":
        return this.binary(node.operator, this.compile(node.left), this.compile(node.right));
      case "choice": {
        const test = this.compile(node.test);
        const yes = this.compile(node.yes);
        const no = this.compile(node.no);
        return (scope) => (test(scope) ? yes(scope) : no(scope));
      }
      case "call": {
        const callee = this.compile(node.callee);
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
    const items = nodes.map((item) => this.compile(item));
    // Most lists are the few arguments of a call, and V8 builds a literal several times quicker.
    const [first, second, third] = items;
    if (!first) return () => [];
    if (!second) return (scope) => [first(scope)];
    if (!third) return (scope) => [first(scope), second(scope)];
    return (scope) => items.map((item) => item(scope));
  }

  private dict(nodes: [string, Expression][]): (scope: Scope) => PlainDict {
    this.nodes += 4 + nodes.length * 2;
    const pairs = nodes.map(([key, value]) => [interned(key), this.compile(value)] as const);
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
