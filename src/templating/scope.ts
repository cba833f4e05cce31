import { Bindings } from "./bindings.js";
import type { Budget } from "./budget.js";
import type { Value } from "./values.js";

export type Render = (scope: Scope) => string;

/** A template, ready to run. */
export interface Template {
  name: string;
  render: Render;
  /** Renders it inside another. It is made on first use. */
  include?: Render;
  blocks: Map<string, Render>;
  /** Its top-level macros, for use as a library. */
  macros: Map<string, (scope: Scope) => Value>;
}

/** A macro, block, template or loop, whose output may be the same on many pages. */
export interface Place {
  id: number;
  /** It is given a scope that was made for it alone. */
  hasOwnScope: boolean;
}

let places = 0;
export const newPlace = (hasOwnScope = false): Place => ({ id: ++places, hasOwnScope });

/** Renders places, or has their output from an earlier page. While it records, it hears of all that they touch. */
export interface PartKeeper {
  readonly isRecording: boolean;
  render(place: Place, scope: Scope, render: Render): string;
  /** `reach` is the lowest serial number of the scopes and contexts that were looked through for the variable. */
  noteRead(name: string, reach: number): void;
  noteGlobal(name: string): void;
  /** A variable of this scope is set, or this context's blocks are used. */
  noteChange(serial: number, scope?: Scope): void;
}

export function keepable(render: Render, hasOwnScope = false): Render {
  const place = newPlace(hasOwnScope);
  return (scope) => scope.run.keeper?.render(place, scope, render) ?? render(scope);
}

/** What `peek` gives for a name that is left to the page's globals. */
export const UNSET = Symbol("unset");

/** What lasts for one page. */
export interface Run {
  budget: Budget;
  /** False where the page is not markup, such as a stylesheet. */
  escapes: boolean;
  keeper: PartKeeper | undefined;
  /** Counts the scopes and contexts that have been made. */
  serial: number;
  global(name: string): Value;
  find(name: string): Template | undefined;
}

/** What a template shares with those that it extends. */
export interface Context {
  serial: number;
  variables: Bindings;
  /** The context that this one was included from. */
  outer: Context | undefined;
  /** For each name, the overriding block first. */
  blocks: Map<string, Render[]> | undefined;
  /** Set by `extends`, and rendered once the child has run. */
  parent: Template | undefined;
}

export const newContext = (run: Run, outer?: Context): Context => ({
  serial: run.serial++,
  variables: new Bindings(),
  outer,
  blocks: undefined,
  parent: undefined,
});

/** Variables as Nunjucks scopes them: nested frames, then the context, then the page's globals. */
export class Scope {
  private readonly variables = new Bindings();
  private readonly serial: number;

  constructor(
    readonly run: Run,
    readonly context: Context,
    private readonly kind: "top" | "loop" | "sealed",
    private readonly outer?: Scope,
  ) {
    this.serial = run.serial++;
  }

  /** A `set` in a loop changes a variable from outside it; in a sealed scope it never does. */
  nested(kind: "loop" | "sealed"): Scope {
    return new Scope(this.run, this.context, kind, this);
  }

  get(name: string): Value {
    const { keeper } = this.run;
    if (keeper?.isRecording) keeper.noteRead(name, this.reachOf(name));
    const local = this.local(name);
    if (local !== undefined) return local;
    for (let context: Context | undefined = this.context; context; context = context.outer) {
      const binding = context.variables.find(name, this.run.budget);
      if (binding) return binding.value;
    }
    return this.run.global(name);
  }

  /** A variable's value, at no cost to the budget. */
  peek(name: string): Value | typeof UNSET {
    const value = this.variables.peek(name)?.value;
    if (value !== undefined) return value;
    for (let scope = this.outer; scope; scope = scope.outer) {
      const value = scope.variables.peek(name)?.value;
      if (value !== undefined) return value;
    }
    for (let context: Context | undefined = this.context; context; context = context.outer) {
      const binding = context.variables.peek(name);
      if (binding) return binding.value;
    }
    return UNSET;
  }

  /** How far back `get` has to look for a variable. */
  reachOf(name: string): number {
    let reach = this.serial;
    if (this.variables.peek(name)?.value !== undefined) return reach;
    for (let scope = this.outer; scope; scope = scope.outer) {
      reach = Math.min(reach, scope.serial);
      if (scope.variables.peek(name)?.value !== undefined) return reach;
    }
    for (let context: Context | undefined = this.context; context; context = context.outer) {
      reach = Math.min(reach, context.serial);
      if (context.variables.peek(name)) break;
    }
    return reach;
  }

  define(name: string, value: Value): void {
    this.variables.set(name, value, this.run.budget);
  }

  assign(name: string, value: Value): void {
    const { keeper } = this.run;
    const holder = this.holderOf(name) ?? this;
    if (keeper?.isRecording) {
      // Whether a loop sets a variable of its own depends on what is set around it.
      if (this.kind === "loop") keeper.noteRead(name, this.reachOf(name));
      keeper.noteChange(holder.serial, holder);
    }
    holder.define(name, value);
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
