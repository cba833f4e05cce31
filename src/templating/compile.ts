import { interned } from "./bindings.js";
import { ExpressionCompiler } from "./compile-expression.js";
import { findTemplate, importTemplate, includeTemplate, noteBlocksUsed, renderBlock } from "./composition.js";
import { runLoop } from "./loop.js";
import { strictlyEqual } from "./operators.js";
import { keepable, type Render, type Scope, type Template } from "./scope.js";
import type { Statement, SyntaxTree } from "./syntax.js";
import { TemplateError } from "./template-error.js";
import { textOrEmpty, toHtml, toText } from "./values.js";

type Only<Type> = Extract<Statement, { type: Type }>;

/** Turns a parsed template into closures. No JavaScript source is ever made from it. */
export function compileTemplate(name: string, tree: SyntaxTree): Template {
  return new TemplateCompiler(name, tree).template;
}

interface Step {
  text: string;
  render: Render | undefined;
  cost: number;
}

const NOTHING: Render = () => "";

const silently =
  (act: (scope: Scope) => void): Render =>
  (scope) => (act(scope), "");

class TemplateCompiler {
  readonly template: Template;
  private readonly expressions = new ExpressionCompiler((body) => this.body(body));

  constructor(
    name: string,
    private readonly tree: SyntaxTree,
  ) {
    this.template = { name, render: NOTHING, blocks: new Map(), macros: new Map() };
    this.template.render = this.body(tree);
  }

  private body(statements: Statement[]): Render {
    const [only, second] = statements;
    if (!only) return NOTHING;
    // Whatever runs a body has paid a step for it.
    if (only.type === "text" && !second) return () => only.text;
    const steps = statements.map((statement): Step => {
      if (statement.type === "text") return { text: statement.text, render: undefined, cost: 1 };
      const [render, cost] = this.expressions.priced(() => this.statement(statement));
      return { text: "", render, cost: cost + 1 };
    });
    return (scope) => {
      const { budget } = scope.run;
      let output = "";
      let index = 0;
      try {
        for (; index < steps.length; index++) {
          const { text, render, cost } = steps[index] as Step;
          budget.spend(cost);
          output += render === undefined ? text : render(scope);
          budget.checkSize(output.length);
        }
      } catch (error) {
        if (error instanceof TemplateError && error.template === undefined) {
          [error.template, error.line] = [this.template.name, statements[index]?.line];
        }
        throw error;
      }
      return output;
    };
  }

  private statement(node: Exclude<Statement, { type: "text" }>): Render {
    const { expressions } = this;
    switch (node.type) {
      case "output": {
        const value = expressions.compile(node.value);
        return (scope) => {
          const { escapes, budget } = scope.run;
          return escapes ? toHtml(value(scope), budget) : textOrEmpty(value(scope), budget);
        };
      }
      case "if": {
        const test = expressions.compile(node.test);
        const yes = this.body(node.yes);
        const no = this.body(node.no);
        if (no === NOTHING) return (scope) => (test(scope) ? yes(scope) : "");
        return (scope) => (test(scope) ? yes(scope) : no(scope));
      }
      case "switch":
        return this.switch(node);
      case "for": {
        const items = expressions.compile(node.items);
        const body = this.body(node.body);
        const otherwise = this.body(node.otherwise);
        const names = node.names.map(interned);
        return keepable((scope) => runLoop(scope, names, items(scope), body, otherwise));
      }
      case "set": {
        const evaluate = expressions.compile(node.value);
        const names = node.names.map(interned);
        return (scope) => {
          const value = evaluate(scope);
          scope.run.budget.spend(names.length * 2);
          for (const name of names) scope.assign(name, value);
          return "";
        };
      }
      case "macro": {
        const name = interned(node.name);
        const macro = expressions.macro(node, false);
        if (this.tree.includes(node)) this.template.macros.set(name, macro);
        return silently((scope) => scope.assign(name, macro(scope)));
      }
      case "block":
        this.template.blocks.set(node.name, keepable(this.body(node.body), true));
        return (scope) => (noteBlocksUsed(scope), scope.context.parent ? "" : renderBlock(node.name, scope));
      case "extends": {
        const name = expressions.compile(node.template);
        return silently((scope) => {
          noteBlocksUsed(scope);
          scope.context.parent = findTemplate(scope, name(scope));
        });
      }
      case "include": {
        const evaluate = expressions.compile(node.template);
        return (scope) => {
          const name = toText(evaluate(scope), scope.run.budget);
          return node.optional && !scope.run.find(name)
            ? ""
            : includeTemplate(findTemplate(scope, name), scope);
        };
      }
      case "import":
        return this.import(node);
    }
  }

  private switch(node: Only<"switch">): Render {
    const evaluate = this.expressions.compile(node.value);
    let render = this.body(node.otherwise);
    const otherwise = render;
    // From the last, because an empty case falls through to the one after it.
    const cases = node.cases.toReversed().map(([test, body]) => {
      if (body.length > 0) render = this.body(body);
      return { test: this.expressions.compile(test), render };
    });
    return (scope) => {
      const value = evaluate(scope);
      const match = cases.findLast(({ test }) => strictlyEqual(test(scope), value, scope.run.budget));
      return (match?.render ?? otherwise)(scope);
    };
  }

  private import({ template, withContext, as }: Only<"import">): Render {
    const evaluate = this.expressions.compile(template);
    return silently((scope) => {
      const exported = importTemplate(findTemplate(scope, evaluate(scope)), scope, withContext);
      if (typeof as === "string") return scope.assign(as, exported);
      scope.run.budget.spend(as.length * 2);
      for (const [name, alias] of as) {
        if (!(name in exported)) throw new TemplateError(`That template has no "${name}" to import.`);
        scope.assign(alias, exported[name]);
      }
    });
  }
}
