import { Bindings } from "./bindings.js";
import type { Budget } from "./budget.js";
import type { Value } from "./values.js";

export type Render = (scope: Scope) => string;

/** A template, ready to run. */
export interface Template {
  name: string;
  render: Render;
  blocks: Map<string, Render>;
  /** Its top-level macros, for use as a library. */
  macros: Map<string, (scope: Scope) => Value>;
}

/** What lasts for one page. */
export interface Run {
  budget: Budget;
  /** False where the page is not markup, such as a stylesheet. */
  escapes: boolean;
  global(name: string): Value;
  find(name: string): Template | undefined;
}

/** What a template shares with those that it extends. */
export interface Context {
  variables: Bindings;
  /** The context that this one was included from. */
  outer: Context | undefined;
  /** For each name, the overriding block first. */
  blocks: Map<string, Render[]> | undefined;
  /** Set by `extends`, and rendered once the child has run. */
  parent: Template | undefined;
}

export const newContext = (outer?: Context): Context => ({
  variables: new Bindings(),
  outer,
  blocks: undefined,
  parent: undefined,
});

/** Variables as Nunjucks scopes them: nested frames, then the context, then the page's globals. */
export class Scope {
  private readonly variables = new Bindings();

  constructor(
    readonly run: Run,
    readonly context: Context,
    private readonly kind: "top" | "loop" | "sealed",
    private readonly outer?: Scope,
  ) {}

  /** A `set` in a loop changes a variable from outside it; in a sealed scope it never does. */
  nested(kind: "loop" | "sealed"): Scope {
    return new Scope(this.run, this.context, kind, this);
  }

  get(name: string): Value {
    const local = this.local(name);
    if (local !== undefined) return local;
    for (let context: Context | undefined = this.context; context; context = context.outer) {
      const binding = context.variables.find(name, this.run.budget);
      if (binding) return binding.value;
    }
    return this.run.global(name);
  }

  define(name: string, value: Value): void {
    this.variables.set(name, value, this.run.budget);
  }

  assign(name: string, value: Value): void {
    (this.holderOf(name) ?? this).define(name, value);
    if (this.kind === "top") this.context.variables.set(name, value, this.run.budget);
  }

  private local(name: string): Value {
    const value = this.variables.find(name, this.run.budget)?.value;
    if (value !== undefined || !this.outer) return value;
    this.run.budget.spend(0.5);
    return this.outer.local(name);
  }

  private holderOf(name: string): Scope | undefined {
    if (this.variables.find(name, this.run.budget)?.value !== undefined) return this;
    this.run.budget.spend(0.5);
    return this.kind === "loop" ? this.outer?.holderOf(name) : undefined;
  }
}
